"""The widgets that draw a recording."""
