export const logoSvg: string = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64" viewBox="0 0 64 64">
<rect width="64" height="64" rx="13" fill="#1f5fbf"/>
<g fill="none" stroke-width="5" stroke-linecap="round" stroke-linejoin="round">
<path d="M18 14h-7v36h7M46 14h7v36h-7" stroke="#fff"/>
<path d="M19 32h4l5-9 8 18 5-9h4" stroke="#ffd24a"/>
</g>
</svg>
`;
