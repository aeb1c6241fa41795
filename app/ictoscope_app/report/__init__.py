"""Reports, summaries and pictures of a page, as PDF, HTML, SVG and PNG. No widgets."""
