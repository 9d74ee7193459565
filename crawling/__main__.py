from crawling.cli import main

main(prog_name="crawling")
