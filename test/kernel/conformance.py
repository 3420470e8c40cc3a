"""Samples for every check of Jupyter's own conformance suite."""

import unittest

import jupyter_kernel_test


class Cellwire(jupyter_kernel_test.KernelTests):
    kernel_name = "cellwire"
    language_name = "typescript"
    file_extension = ".tsx"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    completion_samples = [
        {"text": "parseI", "matches": ["parseInt"]},
        {"text": "Math.ab", "matches": ["abs"]},
    ]
    complete_code_samples = ["1", "const a: number = 1", "<p>text</p>"]
    incomplete_code_samples = ["function f() {", "<p>some text"]
    invalid_code_samples = ["const = 1"]
    code_page_something = "Math.max?"
    code_generate_error = 'throw new Error("oops")'
    code_execute_result = [
        {"code": "6 * 7", "result": "42"},
        {"code": "[1, 2].length as number", "result": "2"},
    ]
    code_display_data = [
        {"code": 'import { display } from "cellwire"; void display(1)', "mime": "text/plain"}
    ]
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "parseInt"
    code_clear_output = "console.clear()"


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "cellwire"
    support_iopub_welcome = True


unittest.main()
