/** Makes a function that hands out the same memory again and again, zeroed. Fresh large arrays cost page faults. */
export function workspace(): (length: number) => Float64Array {
  let memory = new Float64Array(0);
  return (length) => {
    if (memory.length < length) memory = new Float64Array(Math.ceil(1.25 * length));
    return memory.subarray(0, length).fill(0);
  };
}
