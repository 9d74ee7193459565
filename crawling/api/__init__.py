"""The Python interface. Each function calls the job, report and chart that its command calls.

Keyword arguments are inputs of the common block, such as MODEL="SSS" or ANOBOX=(0, 20). An array
is filled from its first element. Whatever is not given has its default.
"""
