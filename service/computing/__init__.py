"""Runs what a request computes in a process of its own.

Compiled code cannot be interrupted, and a thread cannot be ended. A process can, at any moment.
Processes also use every core, which threads that hold the GIL do not.
"""
