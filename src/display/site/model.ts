// What a site tells a modeller: which variable to take, and the lines that subtract a model from it.
import { COMPARISON_VERSION_KEY, meansAmong } from "../../science/trends/names.js";
import { type Listed, verticalAxisOf } from "./catalogue.js";

/** Dry temperature comes first: it is measured, and the others are empty unless the retrieval was a moist one. */
const TEMPERATURES = ["dry_temperature", "ta", "temperature"];

/** The mean of a quantity that is to be set beside a model's own: the one corrected for sampling, if there is one. */
export function meanForModel({ fields }: Pick<Listed, "fields">, quantity: string): string {
  return Object.hasOwn(fields, `${quantity}_corrected`) ? `${quantity}_corrected` : quantity;
}

export interface ForModel {
  product: Listed;
  variable: string;
  /** `plev` or `altitude`. */
  axis: string;
}

/** The temperature of one period that is easiest to compare: corrected, on pressure levels and zonal, as far as may be. */
export function forModel(products: Listed[]): ForModel | undefined {
  const candidates = products.flatMap((product) => {
    const quantity = TEMPERATURES.find((name) => meansAmong(Object.keys(product.fields)).includes(name));
    if (!quantity || product.times.length > 1 || COMPARISON_VERSION_KEY in product.attributes) return [];
    return { product, variable: meanForModel(product, quantity), axis: verticalAxisOf(product.fields[quantity]) ?? "" };
  });
  const merit = ({ product, variable, axis }: ForModel): number =>
    4 * Number(variable.endsWith("_corrected")) + 2 * Number(axis === "plev") + Number(!("lon" in product.axes));
  return candidates.sort((a, b) => merit(b) - merit(a))[0];
}

export function compareLine({ product: { grid }, axis }: ForModel): string {
  const files = axis === "plev" ? '"ta_Amon_*.nc"' : '"ta_Amon_*.nc" "zg_Amon_*.nc" "hus_Amon_*.nc"';
  return `champclim compare downloads ${files} --grid ${/^[\w.-]+$/.test(grid) ? grid : "NAME"} --out differences`;
}

/** The zonal means of a product minus those of a model with CMIP's names, for a period of whole months. */
export function xarrayDifference({ product, variable, axis }: ForModel): string {
  const onPressures = axis === "plev";
  const vertical = onPressures
    ? ["up = xr.broadcast(-np.log(model.plev), ta)[0]", "levels = -np.log(ro.plev)"]
    : [
        "zg = in_bands(model.zg)  # geopotential height, to altitude",
        "up = 6371e3 * zg / (6371e3 * (1 - 0.00264 * np.cos(np.radians(2 * ro.lat))) - zg)",
        "levels = ro.altitude",
      ];
  const dry = `.where(${onPressures ? "ro.plev <= 15000" : "ro.altitude >= 13500"})  # lower down, moisture matters`;
  return `import numpy as np, xarray as xr

ro = xr.open_dataset("${product.id}.nc").isel(time=0)
first, last = (ro.time_bnds.values.astype("datetime64[D]") - [0, 1]).astype("datetime64[M]")
model = xr.open_dataset("model.nc").sortby("lat").sortby("plev", ascending=False)
model = model.sel(time=slice(str(first), str(last)))

# The area that each of the model's rows shares with each band.
lat = model.lat.values
edges = np.sin(np.radians(np.r_[-90, (lat[1:] + lat[:-1]) / 2, 90]))
bands = np.sin(np.radians(ro.lat_bnds.values))
area = xr.DataArray(np.diff(np.clip(edges, bands[:, :1], bands[:, 1:])), dims=("band", "lat"))

def in_bands(field):
    field = field.weighted(model.time.dt.days_in_month).mean(["time", "lon"])
    return field.weighted(area).mean("lat").rename(band="lat")

ta = in_bands(model.ta)
${vertical.join("\n")}
columns = [np.interp(levels, up.isel(lat=i), ta.isel(lat=i), np.nan, np.nan) for i in range(ro.lat.size)]
ta = xr.DataArray(columns, coords=[ro.lat, ro.${axis}])

difference = (ro["${variable}"]${"lon" in product.axes ? '.mean("lon")' : ""} - ta)${variable.startsWith("dry_") ? dry : ""}`;
}
