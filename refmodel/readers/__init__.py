"""Users' files: tables, arrays and constellations. Nothing here unpickles."""
