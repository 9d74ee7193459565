"""RUN: the memorandum's five options."""
