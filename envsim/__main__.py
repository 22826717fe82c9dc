"""`python -m envsim`"""

from envsim.cli import main

main()
