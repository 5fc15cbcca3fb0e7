"""Tune `ant-lns` with Optuna, and test the result on other instances: python configs/tune.py"""

import warnings
from statistics import fmean

import optuna

import rctvrp

warnings.simplefilter("ignore", rctvrp.Notice)  # each instance would state its threshold

METHOD = "ant-lns"
TRAINING = [rctvrp.generate.scattered(50, seed=seed) for seed in range(4)]
TEST = [rctvrp.generate.scattered(50, seed=seed) for seed in range(100, 108)]


def costs(settings, problems, seed, iterations):
    """Solve each problem. A limit in iterations gives the same costs on a busy machine."""
    options = {"algorithm": METHOD, "iterations": iterations, "seed": seed, "workers": 1}
    return [rctvrp.solve(each, config={METHOD: settings}, **options).cost for each in problems]


def gap(found, defaults):
    """Give the mean percentage by which the costs are above those of the default settings."""
    return fmean(100 * (cost / default - 1) for cost, default in zip(found, defaults, strict=True))


def tune(trials=30, iterations=100):
    """Give the best settings, and their gaps on the training and on the test instances."""
    defaults = costs({}, TRAINING, 1, iterations)

    def objective(trial):
        trial.suggest_float("destroyed", 0.1, 0.9)
        trial.suggest_int("alpha", 1, 5)
        return gap(costs(trial.params, TRAINING, 1, iterations), defaults)

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.optimize(objective, trials)
    # The best of many trials is partly luck, so only fresh instances and seeds show its gain.
    tuned, untuned = (costs(each, TEST, 2, iterations) for each in (study.best_params, {}))
    return study.best_params, study.best_value, gap(tuned, untuned)


if __name__ == "__main__":
    print("{}: {:+.2f}% on the training instances, {:+.2f}% on the test instances".format(*tune()))
