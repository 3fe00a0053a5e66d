from fur_mesa.processes.signals import stopping_quietly


def main() -> None:
    with stopping_quietly():  # from before the first slow import
        from fur_mesa import cli

        cli.main(prog_name="fur-mesa")


if __name__ == "__main__":
    main()
