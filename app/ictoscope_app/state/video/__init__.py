"""The open recording's videos, and their picture at the cursor."""
