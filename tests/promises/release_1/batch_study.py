"""How the ratio decides the pattern: a study with Mesa's own batch_run."""

import mesa
import pandas as pd

from fur_mesa import FurModel

if __name__ == "__main__":  # batch_run's processes import this file
    rows = mesa.batch_run(
        FurModel,
        parameters={
            "ratio": [0.2, 0.27, 0.35, 0.5],
            "seed": range(10),
            "engine": "array",  # "agents" gives the same rows, slowly
            "stop_when_settled": True,
            "measures": True,
        },
        max_steps=200,
        number_processes=2,
    )
    runs = pd.DataFrame(rows)
    print(
        runs.groupby("ratio").agg(kind=("kind", pd.Series.mode), white=("white_fraction", "mean"))
    )
