"""The facts of a report or a summary, apart from how they are worded and drawn."""
