"""The series that ship with lmcore."""
