"""Kills a server at random moments of a batch, and checks every job's bytes. Run it with `make crash-test`."""

import argparse
import random
import tempfile

from httpkit.crashes import survive_kills


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    options = parser.parse_args()
    print(f"{options.jobs} jobs, {options.kills} kills, seed {options.seed}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        interrupted = survive_kills(folder, options.jobs, options.kills, options.seed)
    print(f"Each job ended once, with the bytes of an undisturbed run. {interrupted} had been interrupted.")


if __name__ == "__main__":
    main()
