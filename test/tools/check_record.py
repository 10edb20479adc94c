"""Fits every cell of a record again, with SciPy and with dense matrices, and prints the largest disagreements."""

import json
import sys

import numpy as np
import xarray as xr
from scipy import stats

plain, correlated = (xr.open_dataset(path) for path in sys.argv[1:3])
steps = np.arange(plain.sizes["time"])


def correlated_error(values, known):
    design = np.column_stack([steps / 120] + [steps % 12 == month for month in range(12)])[known]
    y, freedom = values[known].astype(float), known.sum() - 13
    weights = np.linalg.pinv(design)[0]
    logs, variances = [], []
    # Evenly spaced in (1 - rho)^0.4, so that the prior is (1 - rho)^-0.6.
    for rho in 1 - 2 * np.linspace(0.005, 0.9975, 200) ** 2.5:
        correlation = rho ** np.abs(steps[known, None] - steps[known])
        factor = np.linalg.cholesky(correlation)
        x, z = np.linalg.solve(factor, design), np.linalg.solve(factor, y)
        squares = np.linalg.lstsq(x, z, rcond=None)[1][0]
        logs.append(-np.log(np.diag(factor)).sum() - (np.linalg.slogdet(x.T @ x)[1] + freedom * np.log(squares)) / 2)
        variances.append(squares / (freedom - 2) * weights @ correlation @ weights)
    return np.average(np.sqrt(variances), weights=np.exp(logs - np.max(logs)))


found = {"trend": [], "error": [], "correlated_error": []}
for cell in ({"altitude": k, "lat": j} for k, j in np.ndindex(plain.dry_temperature_trend.shape)):
    ours = plain.isel(cell)
    known = ours.dry_temperature_anomaly.notnull().values
    line = stats.linregress(steps[known] / 120, ours.dry_temperature_anomaly.values[known])
    # SciPy does not know that the annual cycle took 11 more degrees of freedom, and some of the spread in time.
    times = steps[known]
    within = sum(np.var(each) * each.size for each in (times[times % 12 == month] for month in range(12)))
    error = line.stderr * np.sqrt((times.size - 2) / (times.size - 13) * np.var(times) * times.size / within)
    found["trend"].append(ours.dry_temperature_trend.item() - line.slope)
    found["error"].append(ours.dry_temperature_trend_error.item() / error - 1)
    dense = correlated_error(ours.dry_temperature.values, known)
    found["correlated_error"].append(correlated.isel(cell).dry_temperature_trend_error.item() / dense - 1)
print(json.dumps({name: float(np.max(np.abs(each))) for name, each in found.items()}))
