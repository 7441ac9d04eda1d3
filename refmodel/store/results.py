"""The names of the files in which a built folder keeps what was measured of its design."""

REPORT_JSON = "report.json"
REPORT_HTML = "report.html"
SYNTH_JSON = "synth.json"
LINK_PNG = "link.png"
RESULT_FILES = (REPORT_JSON, REPORT_HTML, SYNTH_JSON, LINK_PNG)
