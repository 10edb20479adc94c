// One-dimensional variational retrieval of temperature and humidity from refractivity (Gobiet 2005, section 3.2.3).

import { dot, factorise, inverseCorrelation, solve } from "../../base/linear-algebra.js";
import { DRY_AIR_J_PER_KG_K, K1_K_PER_HPA, K4_K2_PER_HPA } from "../physics/constants.js";
import { accelerationMS2, gravityAt } from "../physics/gravity.js";
import { virtualFactor } from "../physics/moist-air.js";

/** Standard deviations, and the lengths over which their correlation falls to 1/e. */
const TEMPERATURE = { errorK: 1.5, correlationM: 1500 };
const LOG_HUMIDITY = { error: 0.3, correlationM: 1000 };
/** Relative errors of refractivity, falling linearly from sea level to a height. */
const REFRACTIVITY = { lowError: 0.02, highError: 0.002, highM: 10_000, correlationM: 1000 };

const MOST_ITERATIONS = 15;
const MOST_HALVINGS = 6;
/** It has converged once a full step changes the cost by less than this. */
const COST_TOLERANCE = 0.01;

/** A state is the temperatures of all levels followed by the logarithms of their specific humidities. */
export interface Problem {
  altitudeM: Float64Array;
  refractivity: Float64Array;
  background: Float64Array;
  /** At the highest level. The others follow from hydrostatic balance. */
  topPressureHPa: number;
  latitudeDeg: number;
}

export interface Analysis {
  state: Float64Array;
  pressureHPa: Float64Array;
  /** Twice the cost over the number of levels: about 1 where the assumed errors are right. */
  cost: number;
  iterations: number;
  converged: boolean;
}

/** σᵢ·σⱼ·exp(−|zᵢ − zⱼ|/L), which it applies and inverts in one pass each. */
class Covariance {
  private readonly links: Float64Array;
  private readonly inverse: ReturnType<typeof inverseCorrelation>;

  constructor(
    altitudeM: Float64Array,
    private readonly errors: Float64Array,
    lengthM: number,
  ) {
    this.links = altitudeM.map((z, i) => (i > 0 ? Math.exp((altitudeM[i - 1] - z) / lengthM) : 0));
    this.inverse = inverseCorrelation(altitudeM, lengthM);
  }

  times(values: Float64Array, into: Float64Array): void {
    const { links, errors } = this;
    for (let i = 0, below = 0; i < errors.length; i++) {
      below = links[i] * below + errors[i] * values[i];
      into[i] = errors[i] * below;
    }
    for (let i = errors.length - 2, above = 0; i >= 0; i--) {
      above = links[i + 1] * (above + errors[i + 1] * values[i + 1]);
      into[i] += errors[i] * above;
    }
  }

  inverseTimes(values: Float64Array): Float64Array {
    const { diagonal, beside } = this.inverse;
    const scaled = this.errors.map((error, i) => values[i] / error);
    return scaled.map((value, i) => {
      const above = i + 1 < scaled.length ? beside[i + 1] * scaled[i + 1] : 0;
      return (diagonal[i] * value + (i > 0 ? beside[i] * scaled[i - 1] : 0) + above) / this.errors[i];
    });
  }
}

interface Evaluation {
  state: Float64Array;
  pressureHPa: Float64Array;
  /** ln N of the state less that observed, and its derivatives, a row a level. */
  misfit: Float64Array;
  jacobian: Float64Array[];
  cost: number;
  gradient: Float64Array;
}

export class CostFunction {
  private readonly size: number;
  private readonly temperature: Covariance;
  private readonly humidity: Covariance;
  private readonly observation: Covariance;
  /** Half of each layer's geopotential thickness over the gas constant. Layer i lies above level i. */
  private readonly halfLayersK: Float64Array;

  constructor(private readonly problem: Problem) {
    const { altitudeM: z } = problem;
    const { lowError, highError, highM, correlationM } = REFRACTIVITY;
    const gravity = gravityAt(problem.latitudeDeg);
    const even = (error: number): Float64Array => new Float64Array(z.length).fill(error);
    const relative = z.map((height) => highError + (lowError - highError) * Math.max(0, 1 - height / highM));
    this.size = z.length;
    this.temperature = new Covariance(z, even(TEMPERATURE.errorK), TEMPERATURE.correlationM);
    this.humidity = new Covariance(z, even(LOG_HUMIDITY.error), LOG_HUMIDITY.correlationM);
    this.observation = new Covariance(z, relative, correlationM);
    this.halfLayersK = z.map((height, i) =>
      i + 1 < z.length
        ? (accelerationMS2(gravity, (height + z[i + 1]) / 2) * (z[i + 1] - height)) / (2 * DRY_AIR_J_PER_KG_K)
        : 0,
    );
  }

  evaluate(state: Float64Array): Evaluation {
    const { size, halfLayersK, problem } = this;
    const [pressureHPa, misfit] = [new Float64Array(size), new Float64Array(size)];
    const jacobian: Float64Array[] = new Array(size);
    // The derivatives of ln p at the level in hand.
    const slopes = new Float64Array(2 * size);
    let logPressure = Math.log(problem.topPressureHPa);
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i; j <= i + 1 && j < size; j++) {
        const q = Math.exp(state[size + j]);
        const gain = halfLayersK[i] / (state[j] * virtualFactor(q));
        logPressure += gain;
        slopes[j] -= gain / state[j];
        slopes[size + j] -= gain * (1 - 1 / virtualFactor(q));
      }
      const [t, q] = [state[i], Math.exp(state[size + i])];
      const wet = ((K4_K2_PER_HPA / K1_K_PER_HPA) * q) / ((0.622 + 0.378 * q) * t);
      pressureHPa[i] = Math.exp(logPressure);
      misfit[i] = Math.log((K1_K_PER_HPA * pressureHPa[i] * (1 + wet)) / (t * problem.refractivity[i]));
      jacobian[i] = slopes.slice();
      jacobian[i][i] -= (1 + wet / (1 + wet)) / t;
      jacobian[i][size + i] += (wet / (1 + wet)) * (0.622 / (0.622 + 0.378 * q));
    }
    const departure = state.map((value, k) => value - problem.background[k]);
    const gradient = new Float64Array(2 * size);
    gradient.set(this.temperature.inverseTimes(departure));
    gradient.set(this.humidity.inverseTimes(departure.subarray(size)), size);
    const weighted = this.observation.inverseTimes(misfit);
    const cost = 0.5 * (dot(departure, gradient) + dot(misfit, weighted));
    jacobian.forEach((row, i) => {
      for (let k = 0; k < row.length; k++) gradient[k] += row[k] * weighted[i];
    });
    return { state, pressureHPa, misfit, jacobian, cost, gradient };
  }

  /** The minimum of the cost if the observations were linear about `at`: a Gauss–Newton step, in observation space. */
  linearMinimum({ state, misfit, jacobian }: Evaluation): Float64Array {
    const { size } = this;
    const { background } = this.problem;
    const matrix = new Float64Array(size * size);
    const spreads = jacobian.map((row, i) => {
      const spread = new Float64Array(2 * size);
      this.temperature.times(row, spread);
      this.humidity.times(row.subarray(size), spread.subarray(size));
      const unit = new Float64Array(size);
      unit[i] = 1;
      this.observation.times(unit, matrix.subarray(i * size));
      for (let j = 0; j <= i; j++) matrix[i * size + j] += dot(spread, jacobian[j]);
      return spread;
    });
    const departure = state.map((value, k) => value - background[k]);
    const weights = solve(
      factorise(matrix, size),
      misfit.map((value, i) => dot(jacobian[i], departure) - value),
    );
    const minimum = background.slice();
    spreads.forEach((spread, i) => {
      for (let k = 0; k < minimum.length; k++) minimum[k] += spread[k] * weights[i];
    });
    return minimum;
  }
}

/** A step that does not lower the cost is halved. */
export function analyse(problem: Problem): Analysis {
  const costFunction = new CostFunction(problem);
  let best = costFunction.evaluate(problem.background);
  let iterations = 0;
  let converged = false;
  while (!converged && iterations < MOST_ITERATIONS) {
    iterations++;
    const from = best.state;
    let trial = costFunction.evaluate(costFunction.linearMinimum(best));
    converged = Math.abs(trial.cost - best.cost) < COST_TOLERANCE;
    for (let halvings = 0; !converged && !(trial.cost < best.cost) && halvings < MOST_HALVINGS; halvings++) {
      trial = costFunction.evaluate(trial.state.map((value, k) => (value + from[k]) / 2));
    }
    if (!(trial.cost < best.cost)) break;
    best = trial;
  }
  const { state, pressureHPa, cost } = best;
  return { state, pressureHPa, cost: (2 * cost) / pressureHPa.length, iterations, converged };
}
