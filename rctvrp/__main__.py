from rctvrp.cli import main

main()
