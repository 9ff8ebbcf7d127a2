// The shapes of the API's answers, and of the page's state.

/** @typedef {{name: string, url: string}} RemoteNetwork A network on another instance. The url is empty while none has it. */

/**
 * @typedef {[number, number, number, number]} Box West, south, east, north.
 * @typedef {[number, number]} Point In the network's coordinates.
 * @typedef {{from: number, to: number}} Span Unix milliseconds, as all numeric times are.
 *
 * @typedef {object} Summary
 * @property {string} name
 * @property {number} segments
 * @property {string} measure
 * @property {number | null} threshold
 * @property {number} interval_seconds
 * @property {string} timezone
 * @property {number} k
 * @property {Shape} shape
 * @property {string | null} first
 * @property {string | null} last
 * @property {boolean} live
 *
 * @typedef {object} Geometry
 * @property {number} version Of the network.
 * @property {"degrees" | "projected" | "none"} space
 * @property {string[]} ids
 * @property {string[]} names
 * @property {number[]} name
 * @property {(number | null)[]} length
 * @property {number[]} free_speed
 * @property {number[]} start
 * @property {number[]} points
 * @property {number[]} [joins] Pairs of point sensors.
 *
 * @typedef {"free" | "compact"} Shape
 * @typedef {{k: number | null, shape: Shape | null}} Division Null is as tracked.
 * @typedef {{name?: string, gates_in?: number[], gates_out?: number[], outline?: Point[][][]}} PartitionPlace Only in a frame that is asked for with places.
 * @typedef {{id: number, level: number | null, congested: boolean, size: number, measured: number, bbox: Box | null} & PartitionPlace} Partition
 * @typedef {{partition: number, units: {flow: string, density: string}, ticks: {time: string, flow: number | null, density: number | null}[], note?: string}} FlowSeries
 *
 * @typedef {object} Frame One tick, or a forecast.
 * @property {string} time
 * @property {number} version Of the network.
 * @property {number} k
 * @property {number[]} blocks Their ids.
 * @property {number[]} block_partition By block; 0 on an island.
 * @property {Partition[]} partitions
 * @property {{id: number, segments: number[]}[]} jams
 * @property {{segment: number, status: string}[]} faults
 * @property {number[]} never_read Segments.
 * @property {Uint16Array | Uint32Array} block By segment, an index into blocks.
 * @property {Float32Array} level By segment; NaN if unknown.
 * @property {Float32Array | null} speed By segment, in km/h; NaN without a reading. Null if none has one.
 * @property {Float32Array | null} usual By segment: under 1 if worse than usual, 1 if not, 0 with too little history, NaN without a reading.
 * @property {Forecast} [forecast] Only if it is one.
 *
 * @typedef {{name: string, segment: string, segments: string[], level: number | null, length_m: number | null, size: number}} JamExtent
 * @typedef {JamExtent & {change: "new" | "growing" | "steady" | "easing" | "split", start: string | null, length_now_m: number | null, size_now: number}} ExpectedJam
 * @typedef {{issued: string, time: string, method: string, note: string, total: number, jams: ExpectedJam[], clearing: (JamExtent & {by: string})[]}} Forecast
 * @typedef {{usual: number, low: number, high: number}} Typical
 * @typedef {{time: string, level: number | null, value: number | null, low: number | null, high: number | null, typical: Typical | null}} OutlookTick
 * @typedef {{segment: string, issued: string, ticks: OutlookTick[]}} Outlook The forecasts of one segment.
 * @typedef {{times: number[]} & Record<"congested_m" | "congested_segments" | "mean_level", (Typical | null)[]>} UsualTimeline
 *
 * @typedef {{severity: number, severity_name: string, delay_s: number | null, length_m: number | null, size: number, segments: string[], slowed_percent?: number, pace_percent?: number}} IncidentState
 * @typedef {object} Incident
 * @property {number} id
 * @property {"road" | "network"} scope
 * @property {string} name
 * @property {string} segment Its head; empty for a notice.
 * @property {Point | null} point
 * @property {string} start
 * @property {string} detected
 * @property {string | null} end
 * @property {string} [ending]
 * @property {number} [into]
 * @property {number | null} delay_vehicle_hours
 * @property {IncidentState} now
 * @typedef {{time: string, total: number, days_watched: number, incidents: Incident[], note?: string}} Incidents
 *
 * @typedef {object} Timeline
 * @property {number[]} times
 * @property {number[]} congested_m
 * @property {number[]} congested_segments
 * @property {(number | null)[]} mean_level
 *
 * @typedef {{segment: string, road?: string, cross?: string, point: [number, number] | null}} Place
 *
 * @typedef {object} Jam
 * @property {number} id
 * @property {string} start
 * @property {string | null} end
 * @property {"clear" | "merge" | "lost" | null} ending
 * @property {number | null} merged_into
 * @property {Place} origin
 * @property {number | null} length_m
 * @property {number} size
 * @property {"growing" | "shrinking" | "steady"} [trend]
 * @property {string} peak_time
 * @property {number | null} peak_length_m
 * @property {number} peak_size
 * @property {number | null} impact_km_min
 * @property {number} segment_minutes
 * @property {number[]} parents
 * @property {number[]} children
 * @property {"usual" | "unusual" | "unknown"} pattern
 * @property {number[]} incidents
 * @property {Box | null} bbox
 *
 * @typedef {object} Queue
 * @property {string} bottleneck A segment.
 * @property {string} name
 * @property {Point | null} point
 * @property {string} start
 * @property {number} jam
 * @property {Jam["pattern"]} pattern
 * @property {number | null} incident
 * @property {number | null} length_m
 * @property {number} size
 * @property {number | null} reach_m
 * @property {number | null} delay_s
 * @property {number | null} vehicles_delayed
 * @property {string} front
 * @property {boolean} silent
 * @property {boolean} suspect
 * @property {string} remarks
 * @property {string[]} segments
 * @property {string[]} corridor
 *
 * @typedef {object} Bottleneck
 * @property {string} segment
 * @property {string} name
 * @property {Point | null} point
 * @property {number} days
 * @property {number} minutes
 * @property {string} usual_start
 * @property {number} usual_minutes
 * @property {number | null} impact_km_min
 * @property {number} segment_minutes
 * @property {number | null} delay_vehicle_hours
 * @property {number | null} share
 * @property {string} longest_time
 * @property {number | null} longest_m
 * @property {number} longest_size
 * @property {string} front
 * @property {string} remarks
 * @property {string[]} segments Of its longest queue, as is the corridor.
 * @property {string[]} corridor
 *
 * @typedef {{time: string, total: number, queues: Queue[], note?: string}} Queues
 * @typedef {{from: string, to: string, days_covered: number, ranked_by: string, total: number, bottlenecks: Bottleneck[], suspect: Bottleneck[], note?: string}} Bottlenecks
 * @typedef {{refusal: string}} Refusal Why the server has no answer.
 * @typedef {{url: string, note: string}} Picture The url is a blob's.
 * @typedef {{cell: number[], colour: number[]}} CellLevel Each segment's cell, or -1 between two; each cell's colour.
 * @typedef {{jams: Jam[], total: number}} Ranking
 * @typedef {"read" | "withheld" | "held-over" | "none" | "not-stored"} Reading
 * @typedef {{time: string, level: number | null, reading: Reading, values: Record<string, number | null> | null, typical: Typical | null}} SeriesTick
 * @typedef {{segment: string, units: Record<string, string>, ticks: SeriesTick[]}} Series
 * @typedef {"metric" | "imperial"} Units
 * @typedef {{kind: "incident" | "bottleneck" | "road" | "jam" | "partition" | "segment", id: string}} Selection
 *
 * @typedef {{duration: number, distance: number, jams: number[], geometry: {coordinates: Point[]}}} Route
 * @typedef {{message?: string, tick?: string | null, routes?: Route[], waypoints?: {location: Point}[]}} Directions A message says why there are no routes.
 *
 * @typedef {object} View What the address holds, with the camera.
 * @property {number | null} at Null follows the last tick.
 * @property {number | null} ahead How far past that tick the forecast is; null shows the tick.
 * @property {string} mode
 * @property {number | null} k Null is the tracked k.
 * @property {Shape | null} shape Null is the tracked one.
 * @property {number} cellLevel From 1, the finest.
 * @property {"queues" | "bottlenecks"} list
 * @property {"day" | "week" | "month" | null} period The one in view, which holds the time shown. Null is the whole history.
 * @property {string | null} days Those that the ranking counts, as the API takes them.
 * @property {string | null} hours
 * @property {Selection | null} selection
 * @property {string | null} chart The measure that a segment's chart shows; null is the level.
 * @property {Units | null} units Null is the server's choice.
 * @property {Point[] | null} route The ends chosen so far; null unless clicks choose them.
 *
 * @typedef {object} Scene What the panels and the map are drawn from.
 * @property {Summary} summary
 * @property {import("./roads.js").Roads} roads Those of the frame.
 * @property {import("./format.js").Clock} clock
 * @property {View} view
 * @property {Units} serverUnits
 * @property {Span | null} stored From the first tick to the last.
 * @property {Frame | null} frame
 * @property {Timeline | null} timeline
 * @property {boolean} hasSpeeds Whether any frame so far has had speeds.
 * @property {UsualTimeline | null} usualTimeline
 * @property {Incidents | null} incidents Of the tick shown.
 * @property {Incident | null} incident The selected one.
 * @property {Outlook | null} outlook Of the segment of the series.
 * @property {Queues | null} queues Of the tick shown.
 * @property {Bottlenecks | Refusal | null} bottlenecks Of the period in view.
 * @property {{bottleneck: string, name: string, segments: string[]} | null} corridor Of the selected bottleneck; no segments if it has none.
 * @property {Picture | Refusal | null} picture Of that corridor.
 * @property {Ranking | null} ranking The jams of the tick shown.
 * @property {(Ranking & Span) | null} period Of the hours around it.
 * @property {Series | null} series Of the selected segment.
 * @property {FlowSeries | null} flows Of the selected partition.
 * @property {CellLevel[] | null} cells Of the roads; null until they are first shown.
 * @property {{ends: Point[], version: number, forecast: string | null, now: Directions, free: Directions} | null} trip
 *
 * @typedef {object} Actions What the panels may ask for.
 * @property {(selection: Selection | null) => void} select
 * @property {(ends: Point[] | null) => void} setRoute
 * @property {(measure: string | null) => void} setChart
 * @property {(list: View["list"]) => void} setList
 * @property {(time: number | null) => void} seek
 * @property {(id: number) => void} openIncident
 * @property {(segment: string) => void} openBottleneck
 * @property {(name: string) => void} openRoad
 * @property {(id: number) => void} openJam
 * @property {(id: string, around?: string[]) => void} openSegment
 * @property {(partition: Partition) => void} openPartition
 */

export {};
