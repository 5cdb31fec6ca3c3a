from salsa.cli import main

main()
