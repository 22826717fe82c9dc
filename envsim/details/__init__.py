"""Detail files, and stud and junction details drawn from constructions."""
