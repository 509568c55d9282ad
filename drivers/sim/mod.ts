export type { SimulatedRefresh } from "./chip.ts";
export { type Replay, replayTrace } from "./replay.ts";
export { replayTraffic } from "./replay_traffic.ts";
export { type SimulatedFault, Simulator, type SimulatorOptions } from "./simulator.ts";
