from maples.cli import main

main()
