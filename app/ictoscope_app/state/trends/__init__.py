"""The trends of the whole recording, the stretch on show, and its finer detail."""
