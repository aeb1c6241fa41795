"""The side panel's page that says why an event is a candidate."""
