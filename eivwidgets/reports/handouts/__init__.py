"""A sheet, a data file and a key for each student.

`plan.py` checks the teacher's wishes. `student_data.py` draws one student's data about one of the
`true_curves.py`, `packet.py` makes that student's files, and `handout.py` does so for the class.
"""
