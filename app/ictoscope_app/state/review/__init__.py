"""The open recording's marks, the edits that a reader makes to them, and the queue."""
