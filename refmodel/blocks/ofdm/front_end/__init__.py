"""The receive front end."""
