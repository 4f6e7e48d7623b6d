"""A sheet, a data file and a key for each student.

`plan.py` checks the teacher's wishes, `simulating.py` draws one student's data, `packet.py` makes
that student's files, and `running.py` does so for the class.
"""
