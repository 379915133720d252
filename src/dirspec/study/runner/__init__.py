"""One run of a method: its child process, the check of its result, and its attempts."""
