"""The usual headers of the columns that an instance and a plan both have."""

COURSE_TITLES = "course code, course id, course number, course no, class, module"
GTA_TITLES = "ta, gta name, ta name, teaching assistant, assistant, student, student name, name, full name, your name"
