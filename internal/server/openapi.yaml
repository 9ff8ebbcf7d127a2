# The source of /openapi.json: OpenAPI, with four shorthands.
#   fields: {a: A, ~b: B}   an object that always has a, and may have b
#   list: A                 an array
#   ref: Name               a schema under components
#   json: A                 content of type application/json
# x-parts holds anchors, and is not served.
openapi: 3.0.3
info:
  title: Tailback
  version: "1"
  description: Traffic congestion, live and at any past moment. Answers may gain fields; ignore those that you do not know.

security: [{readToken: []}, {}]

x-parts:
  - &text {type: string}
  - &flag {type: boolean}
  - &count {type: integer, minimum: 0}
  - &id {type: integer, minimum: 1}
  - &amount {type: number, minimum: 0}
  - &time {type: string, format: date-time}
  - &timeOrNull {<<: *time, nullable: true}
  - &level {<<: *amount, nullable: true, description: Higher is worse; null is unknown.}
  - &threshold {<<: *level, description: The level from which a road is congested; null if none is.}
  - &measure {type: string, enum: [density, occupancy, saturation, index, speed, travel-time, volume]}
  - &bbox {list: {type: number}, minItems: 4, maxItems: 4, nullable: true, description: "West, south, east, north; null without coordinates."}
  - &fault {type: string, enum: [no-data, stuck, implausible]}
  - &health {type: string, enum: [ok, no-data, stuck, implausible, unmeasured]}
  - &byLength {<<: *amount, nullable: true, description: Null if the network has no lengths.}
  - &joining {type: string, enum: [tracker, alpha-cut]}
  - &shapes {type: string, enum: [free, compact]}
  - &regions {type: string, enum: [blocks, partitions]}
  - &system {type: string, enum: [metric, imperial]}
  - &flowUnits {fields: {flow: {type: string, enum: [veh/h/lane, veh/h]}, density: {type: string, enum: [veh/km/lane, veh/km]}}}
  - &polygons {list: {list: {list: {list: {type: number}, minItems: 2, maxItems: 2}}}, description: The coordinates of a GeoJSON MultiPolygon.}
  - &status {fields: {status: *text}}

  # Sets of fields.
  - &about {network: *text, measure: *measure, threshold: *threshold, ~note: *text}
  - &page {from: *time, to: *time, ~next: {<<: *time, description: The first tick that the limit left out.}, ~days: *text, ~hours: *text}
  - &extent {id: *id, level: *level, congested: *flag, size: *count, measured: *count, bbox: *bbox}
  - &region {<<: *extent, segments: {list: *text}}
  - &home {partition: {<<: *id, nullable: true, description: Null on an island.}, ~island: *id}
  - &meanFlow {flow: {<<: *amount, nullable: true}, density: {<<: *amount, nullable: true}, counted: {<<: *count, description: The segments whose volume is in the flow.}}
  - &partitionsTick {time: *time, k: *count, method: *joining, shape: *shapes, partitions: {list: {ref: Partition}}, islands: {list: {ref: Region}}, units: *flowUnits}
  - &blocksTick {time: *time, blocks: {list: {ref: Block}}}
  - &road {segment: *text, road: {<<: *text, description: Empty if not known.}}
  - &place {<<: *road, ~cross: *text, point: {list: {type: number}, minItems: 2, maxItems: 2, nullable: true}}
  - &named {name: {<<: *text, description: "Road, direction and cross street."}, road: *text, direction: *text, cross: *text,
    point: {list: {type: number}, minItems: 2, maxItems: 2, nullable: true}}
  - &front {type: string, enum: [open, touching, edge, unmeasured, ring, undirected], description: What lies just beyond the bottleneck.}
  - &ifKnown {<<: *amount, nullable: true, description: Null if the data cannot give it.}
  - &scope {type: string, enum: [road, network], description: A notice that much of the network is slow at once has the scope network.}
  - &severity {severity: {type: integer, minimum: 1, maximum: 3}, severity_name: {type: string, enum: [minor, major, severe]}}
  - &notice {~slowed_percent: {<<: *count, description: "Of a notice: the measured segments that are slower than usual."},
    ~pace_percent: {<<: *count, description: "Their median speed, as a share of the usual."}}
  - &incidentState {<<: [*severity, *notice], delay_s: {<<: *ifKnown, description: "For one vehicle, beyond the usual."}, length_m: *ifKnown, size: *count,
    segments: {list: *text}}
  - &forecastBasis {issued: {<<: *time, description: The tick that the forecast was made from.}, time: {<<: *time, description: The time that it is for.},
    ahead_minutes: *amount, method: &forecastMethod {type: string, enum: [model, last-reading]},
    history: {description: The ticks that it learnt from., fields: {from: *time, to: *time, ticks: *count}}}
  - &jamExtent {<<: *named, segment: {<<: *text, description: Its head.}, level: *level, length_m: *ifKnown, size: *count, bbox: *bbox, segments: {list: *text}}
  - &typical {fields: {usual: *amount, low: *amount, high: *amount}, nullable: true, description: The median of like days at this time and their range; null with too little history.}
  - &clearing {description: "The jams of now that are expected to be gone, as they are now.", list: {fields: {<<: *jamExtent, jam: *id, by: *time}}}
  - &ranking {ranked_by: {<<: *text, description: The field that orders the jams.}, total: *count, jams: {list: {ref: Jam}}}
  - &checkup
    unit: {<<: *text, description: That of each value.}
    counts: {fields: {ok: *count, no-data: *count, stuck: *count, implausible: *count, unmeasured: *count}}
    segments: {list: {ref: Failure}}

  - &flow {vehicles: *ifKnown, vehicle_km: *ifKnown, vehicle_hours: *ifKnown, delay_vehicle_hours: *ifKnown, delay_s_per_vehicle: *ifKnown,
    speed_kmh: *ifKnown, tti: *ifKnown, expected_readings: *count, speed_readings: *count, volume_readings: *count, empty_readings: *count,
    missing: {<<: *ifKnown, description: "The share of the expected readings, from 0 to 1."}}
  - &byHour {list: {fields: {<<: *flow, hour: *count}}}
  - &signedIfKnown {type: number, nullable: true}
  - &peakHour {fields: {start: *text, vehicles: *amount, factor: *ifKnown}, nullable: true}
  - &figures {<<: *flow, measured_segments: *count, pti: *ifKnown, buffer_index: *signedIfKnown, lottr: *ifKnown, tttr: *ifKnown,
    reliable: {<<: *ifKnown, description: The share of the length whose LOTTR is under 1.5.},
    counts: {fields: {average_day: *ifKnown, average_weekday: *ifKnown, peak_hour: *peakHour, morning_peak: *peakHour, afternoon_peak: *peakHour}, nullable: true}}
  - &surveyed {<<: *page, ticks: *count, days_covered: *count, total: {fields: *figures}, unmeasured_segments: *count, absent_ticks: *count,
    levels_only_ticks: *count, withheld: *count, standstills: *count}
  - &daily {fields: {days: *count, mean: *amount, spread: {<<: *ifKnown, description: The standard deviation from day to day.}}}
  - &changes
    list:
      fields: {figure: *text, segments: *count, this: *daily, versus: *daily, difference: {type: number}, share: *signedIfKnown, margin: *ifKnown,
        verdict: {type: string, enum: [higher, lower, within the day-to-day spread, too few days to tell]}}

  - &zoning
    method: *text
    ~max_size: {list: *id}
    ~min_density: *amount
    levels:
      list: {fields: {level: *id, cells: *count, smallest: *count, median: *count, largest: *count, cut_segments: *count,
        cut_passages: *count, border_nodes: *count, entry_nodes: *count, exit_nodes: *count}}

  - &point {list: {type: number}, minItems: 2, maxItems: 2}
  - &effort {distance: {<<: *amount, description: Metres.}, duration: {<<: *amount, description: Seconds.}, weight: {<<: *amount, description: The duration.}}
  - &totals
    <<: *effort
    free_flow_duration: {<<: *amount, description: Seconds on the same roads in free flow.}
    jams: {list: *id, description: Those that it crosses.}
  - &found {code: {type: string, enum: [Ok]}, tick: {<<: *timeOrNull, description: Null in free flow.}, ~notes: {list: *text},
    ~forecast: &routeForecast {description: With ahead., fields: {time: {<<: *time, description: The time that it is for.}, ahead_minutes: *amount, method: *forecastMethod}}}
  - &line {oneOf: [*text, {fields: {type: {type: string, enum: [LineString]}, coordinates: {list: *point, minItems: 2}}}]}
  - &matrix {list: {list: {<<: *amount, nullable: true}}, description: A row for each source; null where there is no way.}

  # Parameters.
  - &profile {name: profile, in: path, required: true, schema: *text, description: "The network's name, or any word if there is only one."}
  - &coordinates {name: coordinates, in: path, required: true, schema: *text, description: "lon,lat;lon,lat..., polyline(...) or polyline6(...), and perhaps .json."}
  - &tick {name: at, in: query, schema: *text, description: "A time as in the queries, or free for free flow. The default is the last tick, or free flow if there is none."}
  - &routeAhead {name: ahead, in: query, schema: *text, description: "Use the speeds that are forecast for this long after the tick, from 5m to 60m."}
  - &radiuses {name: radiuses, in: query, schema: *text, description: "How far each coordinate may snap, as metres or unlimited, between semicolons."}
  - &hints {name: generate_hints, in: query, schema: {<<: *flag, default: true}, description: Hints are always empty.}
  - &bare {name: skip_waypoints, in: query, schema: {<<: *flag, default: false}}
  - &name {name: name, in: path, required: true, schema: *text, description: The network's name.}
  - &at {name: at, in: query, schema: *text, description: "The latest tick at or before this time: RFC 3339, which may lack its seconds, time of day or offset. The default is the last tick."}
  - &version {name: version, in: query, schema: *count, description: "A version of the network, in place of at. The default is that of the last tick."}
  - &freeVersion {<<: *version, description: "Free flow on this version of the network. With at=free alone, the version is that of the last tick."}
  - &from {name: from, in: query, schema: *text, description: "The start of a window, included. The default is the history's."}
  - &to {name: to, in: query, schema: *text, description: "The end of a window, included. The default is the history's."}
  - &through {name: through, in: query, schema: *text, description: "A date, whose last tick ends the window; in place of to."}
  - &days {name: days, in: query, schema: *text, description: "Only these days of the week, such as mon-fri or sat,sun."}
  - &hours {name: hours, in: query, schema: *text, description: "Only these hours of each day, such as 16:00-19:00; the end is not included."}
  - &top {name: top, in: query, schema: *id, description: List at most this many.}
  - &k {name: k, in: query, schema: *id, description: The number of partitions. The default is the tracked one.}
  - &shape {name: shape, in: query, schema: *shapes, description: "The default is the tracked one. Another is worked out for each tick by itself, so its ids mean nothing at other ticks."}
  - &minSize {name: min-size, in: query, schema: *text, description: "The least share of the measured segments in a compact partition, such as 0.05 or 5%. The default is the tracked one, or 2%."}
  - &limit {name: limit, in: query, schema: *id, description: At most this many ticks of the window.}
  - &method {name: method, in: query, schema: {type: string, enum: [inertial, rp1, rp2, louvain], default: inertial}}
  - &units {name: units, in: query, schema: {<<: *system, default: metric}, description: Those of a table. The other formats are always metric.}
  - &format {name: format, in: query, schema: {type: string, enum: [json, table, csv, geojson], default: json}}

  # Responses.
  - &error {json: {ref: Error}}
  - &refusals
    "401": {description: The token is missing or wrong., content: *error}
    "403": {description: "This side is closed, the host name is not allowed, or another site's page is posting.", content: *error}
  - &hostingErrors
    <<: *refusals
    "307": {description: Another instance has the network; send the same request there., headers: {Location: {required: true, schema: *text}}}
    "503": {description: No instance has the network just now., content: *error}
    "404": {description: "No such network, segment or tick.", content: *error}
    "500": {description: The history cannot be read., content: *error}
  - &networkErrors
    <<: *hostingErrors
    "429": {description: Too many such requests are under way; try again., content: *error}
  - &queryErrors
    <<: *networkErrors
    "400": {description: "A wrong, unknown or repeated parameter, or too long a window.", content: *error}
  - &cellErrors
    <<: *networkErrors
    "400": {description: "A wrong, unknown or repeated parameter, or GeoJSON of a network without coordinates.", content: *error}
    "503": {description: "No instance has the network just now, or it is still being cut; try again.", content: *error}
  - &routingErrors
    <<: *networkErrors
    "400": {description: "The code is InvalidQuery, NoRoute, NoSegment or TooBig.", content: *error}
    "503": {description: "No instance has the network just now, or it is still being prepared; try again.", content: *error}
  - &queryHeaders
    Tailback-Next: {schema: *time, description: "The answer's next, if it has one."}
    Tailback-Note: {schema: *text, description: "The answer's note, if it has one."}
  - &sheets
    text/plain: {schema: *text}
    text/csv: {schema: *text}
    application/geo+json: {schema: {ref: Features}}

paths:
  /:
    get:
      operationId: getMap
      security: []
      summary: The map, for a browser
      responses: {"200": {description: The page., content: {text/html: {schema: *text}}}}
  /openapi.json:
    get:
      operationId: getOpenAPI
      security: []
      summary: This document
      responses: {"200": {description: The document., content: {json: {type: object}}}}
  /healthz:
    get:
      operationId: getAlive
      security: []
      summary: Whether the process runs
      responses: {"200": {description: It does., content: {json: *status}}}
  /readyz:
    get:
      operationId: getReady
      security: []
      summary: Whether every network here has caught up, and every other has an owner
      responses:
        "200": {description: It is so., content: {json: *status}}
        "503": {description: "Not yet. Only a reader is told why.", content: *error}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses: {<<: *refusals, "200": {description: The live networks of this instance and its process., content: {text/plain: {schema: *text}}}}
  /v1/config:
    get:
      operationId: getConfig
      summary: The map's settings
      responses:
        <<: *refusals
        "200": {description: The settings., content: {json: {fields: {tiles: {<<: *text, description: "The base map's URL template, or empty."}, ~units: {<<: *system, description: "Those that the map opens with; metric if absent."}}}}}
  /v1/networks:
    get:
      operationId: listNetworks
      summary: The networks that this server has
      responses:
        <<: *refusals
        "200":
          description: In order of name.
          content:
            json:
              fields:
                networks: {list: {ref: Network}}
                ~elsewhere: {list: {fields: {name: *text, url: {<<: *text, description: "The instance that has it; empty while none does."}}}}
  /v1/networks/{name}:
    get:
      operationId: getNetwork
      summary: One network's size, settings and stored range
      parameters: [*name]
      responses: {<<: *hostingErrors, "200": {description: The network., content: {json: {ref: Network}}}}
  /v1/networks/{name}/readings:
    post:
      operationId: postReadings
      security: [{postToken: []}, {}]
      summary: Send one readings message, of up to 16 MB
      parameters: [*name]
      requestBody: {required: true, content: {json: {ref: Readings}, application/msgpack: {schema: {type: string, format: binary}}}}
      responses:
        <<: *networkErrors
        "202": {description: It is on the readings topic., content: {json: *status}}
        "400": {description: The body is malformed., content: *error}
        "408": {description: The body came too slowly., content: *error}
        "409": {description: The network is not live., content: *error}
        "413": {description: The body is too large., content: *error}
        "415": {description: The body is compressed., content: *error}
        "503": {description: "It could not be passed to Kafka, or no instance has the network; send it again.", content: *error}
  /v1/networks/{name}/partitions:
    get:
      operationId: getPartitions
      summary: Regions of like congestion, at a tick or through a window
      parameters: [*name, *at, *from, *to, *through, *days, *hours, *k, *shape, *minSize, *limit, *units, *format,
        {name: with, in: query, schema: *text, description: "A list. name, gates and flow add columns to CSV, GeoJSON and a table. outline is a field of JSON, or the geometry of GeoJSON."},
        {name: method, in: query, schema: *joining, description: "How blocks are joined. The default is tracker; alpha-cut clusters each tick's block graph afresh."}]
      responses:
        <<: *queryErrors
        "200":
          description: The partitions and islands, which together hold every segment once.
          headers: *queryHeaders
          content:
            <<: *sheets
            json: {oneOf: [{fields: {<<: [*about, *partitionsTick]}}, {fields: {<<: [*about, *page], ticks: {list: {fields: *partitionsTick}}}}]}
  /v1/networks/{name}/flow/{id}:
    get:
      operationId: getFlow
      summary: One partition's mean flow and density through time, for its macroscopic fundamental diagram
      description: The area is fixed. It is the segments that the partition has at the time at, or else at the end of the window. The default window is the day up to that tick.
      parameters: [*name, {name: id, in: path, required: true, schema: *id}, *at, *from, *to, *through, *days, *hours, *k, *shape, *minSize, *limit, *units, *format]
      responses:
        <<: *queryErrors
        "200": {description: It has no ticks if the history has no volumes., headers: *queryHeaders, content: {<<: *sheets, json: {ref: PartitionFlow}}}
  /v1/networks/{name}/blocks:
    get:
      operationId: getBlocks
      summary: The building blocks of the partitions, at a tick or through a window
      parameters: [*name, *at, *from, *to, *through, *days, *hours, *k, *limit, *units, *format]
      responses:
        <<: *queryErrors
        "200":
          description: The block graph.
          headers: *queryHeaders
          content:
            <<: *sheets
            json: {oneOf: [{fields: {<<: [*about, *blocksTick]}}, {fields: {<<: [*about, *page], ticks: {list: {fields: *blocksTick}}}}]}
  /v1/networks/{name}/segments/{id}:
    get:
      operationId: getSegment
      summary: One segment through time; without times, as much of the latest history as fits
      parameters: [*name, {name: id, in: path, required: true, schema: *text}, *at, *from, *to, *through, *days, *hours, *k, *limit, *units, *format,
        {name: with, in: query, schema: *text, description: "The measures whose values are given, such as speed,volume. The default is all in JSON and a table, and none in CSV and GeoJSON."}]
      responses:
        <<: *queryErrors
        "200": {description: "Its levels, blocks and partitions.", headers: *queryHeaders, content: {<<: *sheets, json: {ref: Segment}}}
  /v1/networks/{name}/incidents:
    get:
      operationId: getIncidents
      summary: The slowdowns far outside the typical, at a tick or in a period, worst first
      parameters:
        - *name
        - *at
        - *from
        - *to
        - *through
        - *days
        - *hours
        - *top
        - {name: severity, in: query, schema: {type: string, enum: [minor, major, severe, "1", "2", "3"]}, description: The least that is listed.}
        - *units
        - *format
      responses:
        <<: *queryErrors
        "200":
          description: The incidents, with time for one tick, or from and to for a period.
          headers: *queryHeaders
          content:
            <<: *sheets
            json:
              fields: {<<: *about, ~time: *time, ~from: *time, ~to: *time, ~days: *text, ~hours: *text, days_watched: *count,
                days_unwatched: {<<: *count, description: The dates that had too little history to raise any.}, total: *count, incidents: {list: {ref: Incident}}}
  /v1/networks/{name}/forecast:
    get:
      operationId: getForecast
      summary: Each segment, and the jams, as they are expected up to an hour after a tick
      description: The first forecast may take some seconds, while a model is trained.
      parameters:
        - *name
        - *at
        - {name: ahead, in: query, schema: *text, description: "From 5m to 60m, and a whole number of ticks. The default is 30m, or the nearest tick."}
        - *top
        - *units
        - *format
      responses:
        <<: *queryErrors
        "200":
          description: The forecast. With top, only the segments that change most.
          headers: *queryHeaders
          content:
            <<: *sheets
            json:
              fields:
                <<: [*about, *forecastBasis]
                unit: {<<: *text, description: That of each value.}
                total: {<<: *count, description: "The jams expected, including those that top left out."}
                jams: {list: {ref: ExpectedJam}}
                clearing: *clearing
                segments:
                  description: Low to high should hold 80% of outcomes.
                  list: {fields: {id: *text, level: *level, value: *ifKnown, low: *ifKnown, high: *ifKnown, level_now: *level, value_now: *ifKnown}}
  /v1/networks/{name}/queues:
    get:
      operationId: getQueues
      summary: The queues at a tick, longest first
      parameters: [*name, *at, *top, *units, *format]
      responses:
        <<: *queryErrors
        "200": {description: The queues., headers: *queryHeaders, content: {<<: *sheets, json: {fields: {<<: *about, time: *time, total: *count, queues: {list: {ref: Queue}}}}}}
  /v1/networks/{name}/bottlenecks:
    get:
      operationId: getBottlenecks
      summary: The bottlenecks of a period, worst first
      parameters: [*name, *from, *to, *through, *days, *hours, *top, *units, *format]
      responses:
        <<: *queryErrors
        "200":
          description: The ranking, and apart from it the suspect detectors.
          headers: *queryHeaders
          content:
            <<: *sheets
            json:
              fields: {<<: [*about, *page], ticks: *count, days_covered: *count, ranked_by: *text, total: *count,
                bottlenecks: {list: {ref: Bottleneck}}, suspect: {list: {ref: Bottleneck}}}
  /v1/networks/{name}/corridor:
    get:
      operationId: getCorridor
      summary: A path of segments through time, with its travel time
      description: Choose the path with one of road, segments and via. Without a period, the answer covers the last 24 hours.
      parameters:
        - *name
        - {name: road, in: query, schema: *text, description: "A road's name, in any letter case."}
        - {name: direction, in: query, schema: *text, description: "That of the road: north, east, south or west."}
        - {name: piece, in: query, schema: *id, description: "The piece of the road, counted from the longest."}
        - {name: segments, in: query, schema: {list: *text}, description: "Ids in the order of travel, between commas or each in a parameter of its own."}
        - {name: via, in: query, schema: {list: *text}, description: "Two or more places, each in a parameter of its own: a node id, a segment id or lon,lat."}
        - {<<: *at, description: "The end of a period of 24 hours, in place of the other parameters of a period."}
        - *from
        - *to
        - *through
        - *days
        - *hours
        - {name: with, in: query, schema: *text, description: "The measures whose values to give, between commas. The default is all in JSON, and none in CSV."}
        - {name: picture, in: query, schema: {type: string, enum: [timeline, usual-day], default: timeline}, description: For svg. The usual day is the median by time of day.}
        - {name: show, in: query, schema: *text, description: "For svg: the measure to colour by, or level. The default is speed, if there is any."}
        - {<<: *units, description: Those of a table or a picture. The other formats are always metric.}
        - {<<: *format, schema: {type: string, enum: [json, table, csv, geojson, svg], default: json}}
      responses:
        <<: *queryErrors
        "200": {description: The corridor., headers: *queryHeaders, content: {<<: *sheets, json: {ref: Corridor}, image/svg+xml: {schema: *text}}}
  /v1/networks/{name}/performance:
    get:
      operationId: getPerformance
      summary: The delay, reliability and counts of a period, perhaps compared with another
      parameters:
        - *name
        - *from
        - *to
        - *through
        - *days
        - *hours
        - &delayBelow {name: delay-below, in: query, schema: *text, description: "A speed with its unit, such as 60mph or 80km/h. The default is the free speed."}
        - {name: by, in: query, schema: {type: string, enum: [segment, road, network, day, hour, day-hour, segment-day], default: segment},
          description: "The rows of a table, CSV or GeoJSON. In JSON, segment-day adds daily_vehicles."}
        - *top
        - &versusFrom {<<: *from, name: versus-from, description: The start of a period to compare with.}
        - &versusTo {<<: *to, name: versus-to, description: The end of a period to compare with.}
        - &versusThrough {<<: *through, name: versus-through, description: The last date of a period to compare with.}
        - &versusDays {<<: *days, name: versus-days, description: The days to compare with. The default is days.}
        - &versusHours {<<: *hours, name: versus-hours, description: The hours to compare with. The default is hours.}
        - *units
        - *format
      responses:
        <<: *queryErrors
        "200":
          description: The network, its roads and its segments, worst first, and the network by day and by hour.
          headers: *queryHeaders
          content:
            <<: *sheets
            json:
              fields:
                <<: [*about, *surveyed]
                delay_below_kmh: {<<: *amount, nullable: true, description: Null if delay is against free speed.}
                free_speeds: {fields: {~network: *count, ~tracker: *count, ~last-week: *count, ~none: *count}, description: How many segments have one from each source.}
                ranked_by: *text
                roads: {list: {fields: {<<: *figures, road: *text, length_m: *byLength, ~changes: *changes}}}
                segments:
                  list:
                    fields: {<<: *figures, id: *text, road: *text, length_m: *byLength, free_speed_kmh: *ifKnown, free_speed_from: *text,
                      ~daily_vehicles: {list: *ifKnown, description: One for each of by_day.}, ~changes: *changes}
                by_day: {list: {fields: {<<: *flow, date: *text, weekday: *text, ticks: *count, hours: *byHour}}}
                by_hour: *byHour
                ~versus: {fields: *surveyed}
                ~changes: *changes
  /v1/networks/{name}/jams:
    get:
      operationId: getJams
      summary: The jams alive at a tick, or those of a period, worst first
      parameters: [*name, *at, *from, *to, *through, *days, *hours, *limit, {name: top, in: query, schema: *id, description: At most this many jams.}, *units, *format]
      responses:
        <<: *queryErrors
        "200":
          description: The ranking, and for a period the places where jams recur.
          headers: *queryHeaders
          content:
            <<: *sheets
            json: {oneOf: [{fields: {<<: [*about, *ranking], time: *time}}, {fields: {<<: [*about, *page, *ranking], recurring: {list: {ref: Recurring}}}}]}
  /v1/networks/{name}/report:
    get:
      operationId: getReport
      summary: A report on a period, to read or print
      parameters:
        - *name
        - *from
        - *to
        - *through
        - *days
        - *hours
        - *delayBelow
        - *versusFrom
        - *versusTo
        - *versusThrough
        - *versusDays
        - *versusHours
        - {<<: *units, description: Those of the whole report.}
        - {<<: *top, description: "Describe this many bottlenecks, each with its picture. The default is 4, and the most 50."}
        - {name: title, in: query, schema: *text, description: "The heading: one line of at most 200 characters."}
      responses:
        <<: *queryErrors
        "200":
          description: One HTML file, which has no script and fetches nothing.
          headers: *queryHeaders
          content: {text/html: {schema: *text}}
  /v1/networks/{name}/health:
    get:
      operationId: getHealth
      summary: The detectors that are failed at a tick, or failed in a window
      parameters: [*name, *at, *from, *to, *through, *days, *hours, *limit, *units, *format]
      responses:
        <<: *queryErrors
        "200":
          description: Every segment counted by status, and the failures.
          headers: *queryHeaders
          content:
            <<: *sheets
            json: {oneOf: [{fields: {<<: [*about, *checkup], time: *time}}, {fields: {<<: [*about, *page, *checkup]}}]}
  /v1/networks/{name}/evolution:
    get:
      operationId: getEvolution
      summary: The congestion evolution graph of a window, or of the ticks that lead up to one
      parameters:
        - *name
        - *at
        - *from
        - *to
        - *through
        - *days
        - *hours
        - *k
        - *limit
        - {name: of, in: query, schema: {<<: *regions, default: blocks}}
        - *units
        - {<<: *format, schema: {type: string, enum: [json, table, csv, geojson, dot], default: json}}
      responses:
        <<: *queryErrors
        "200": {description: The graph., headers: *queryHeaders, content: {<<: *sheets, json: {ref: Evolution}, text/vnd.graphviz: {schema: *text}}}
  /v1/networks/{name}/events:
    get:
      operationId: streamEvents
      summary: Server-sent events for each new tick
      parameters:
        - *name
        - {name: from, in: query, schema: *time, description: Start with the stored ticks from this time.}
        - {name: Last-Event-ID, in: header, schema: *time, description: Carry on after this tick. It outranks from.}
      responses:
        <<: *queryErrors
        "200":
          description: For each tick, "detector", "jam" and "queue" events whose data is an Event, then a "tick" event whose data is a Tick.
          content: {text/event-stream: {schema: *text}}
  /v1/networks/{name}/backup:
    get:
      operationId: getBackup
      summary: A copy of the history, up to its last commit
      parameters: [*name]
      responses:
        <<: *networkErrors
        "200":
          description: The file history.db. If it cannot be sent whole, the connection is broken.
          content: {application/octet-stream: {schema: {type: string, format: binary}}}
  /v1/networks/{name}/cells:
    get:
      operationId: getCells
      summary: The nodes cut into nested cells, with the method's default options
      parameters: [*name, *method, *format, *at, *version]
      responses:
        <<: *cellErrors
        "200":
          description: Each node's cells; as a table, the summary of each level.
          content:
            application/json: {schema: {ref: Cells}}
            application/geo+json: {schema: {fields: {<<: *zoning, type: *text, ~note: *text, features: {list: {type: object}}}}}
            text/csv: {schema: *text}
            text/plain: {schema: *text}
  /v1/networks/{name}/cells/drawing:
    get:
      operationId: getCellDrawing
      summary: The cells by segment, for drawing
      parameters: [*name, *method, *at, *version]
      responses: {<<: *cellErrors, "200": {description: "The levels, finest first.", content: {json: {ref: CellDrawing}}}}
  /v1/networks/{name}/geometry:
    get:
      operationId: getGeometry
      summary: The network as columns, for drawing
      parameters: [*name, *at, *version, {name: If-None-Match, in: header, schema: *text}]
      responses:
        <<: *queryErrors
        "200": {description: The geometry., headers: {ETag: {required: true, schema: *text}}, content: {json: {ref: Geometry}}}
        "304": {description: It still has that ETag.}
  /v1/networks/{name}/frame:
    get:
      operationId: getFrame
      summary: One tick, packed for drawing
      parameters: [*name, *at, *k, *shape, *minSize, {name: with, in: query, schema: {type: string, enum: [speed, usual, places, "speed,usual", "speed,places", "usual,places", "speed,usual,places"]}, description: "Add a column of speeds, if the tick has any, one that compares with the usual, or each partition's name, gates and outline."}]
      responses:
        <<: *queryErrors
        "200":
          description: >-
            Little-endian. A uint32 H; H bytes of FrameHeader as JSON, padded with spaces to a multiple of 4; for each
            segment, its block's place in blocks, in block_bytes bytes; for each segment, a uint16 of its level times
            level_scale, rounded down, or 65535 if it is unknown; if the header has speed_scale, for each segment, a uint16
            of its speed in km/h times that, or 65535 if it has no reading; if it has usual_scale, for each segment, a uint16 of
            its ratio to the usual times that: under 1 if it is worse than usual, otherwise 1, 0 with too little history, or 65535.
          content: {application/octet-stream: {schema: {type: string, format: binary}}}
  /v1/networks/{name}/timeline:
    get:
      operationId: getTimeline
      summary: The whole network's congestion through time
      parameters:
        - *name
        - *from
        - *to
        - {name: max, in: query, schema: {type: integer, minimum: 2, maximum: 10000, default: 2000}, description: A window of more ticks is sampled evenly in time.}
      responses: {<<: *queryErrors, "200": {description: Columns with an entry for each tick., content: {json: {ref: Timeline}}}}
  /v1/networks/{name}/route:
    get:
      operationId: getQuickestRoute
      summary: The quickest way between two places, as the command route gives it
      parameters:
        - *name
        - &end {name: from, in: query, required: true, schema: *text, description: "A node id, or lon,lat."}
        - {<<: *end, name: to}
        - *tick
        - *routeAhead
        - {name: avoid, in: query, schema: {list: *text}, description: The id of a closed segment; may be repeated.}
        - {name: radius, in: query, schema: {<<: *amount, default: 1000}, description: "The most metres from lon,lat to a road; 0 for no limit."}
        - *units
        - *format
      responses:
        <<: *routingErrors
        "400": {description: "A wrong parameter, a place far from any road, or no route.", content: *error}
        "200":
          description: The route.
          headers: *queryHeaders
          content:
            <<: *sheets
            application/geo+json: {schema: {fields: {type: *text, features: {list: {type: object, additionalProperties: true}}}}}
            json:
              fields:
                time: {<<: *timeOrNull, description: Of the tick; null in free flow.}
                ~forecast: *routeForecast
                method: *text
                approximate: *flag
                ~notes: {list: *text}
                from: &foundPlace {fields: {given: *text, ~node: *text, ~segment: *text, point: {list: {type: number}, nullable: true}, snapped_m: *amount}}
                to: *foundPlace
                seconds: *amount
                free_seconds: *amount
                length_m: *ifKnown
                jams: {list: *id}
                unmeasured: {<<: *amount, description: The share of its free-flow time that has no level.}
                segments:
                  list:
                    fields: {<<: *road, seconds: *amount, free_seconds: *amount, length_m: *ifKnown, level: *level, jam: {<<: *id, nullable: true},
                      ~new_jam: {<<: *flag, description: It is expected to be in a jam that has yet to start.}}
  /v1/networks/{name}/timeline/typical:
    get:
      operationId: getTypicalTimeline
      summary: What is typical of the whole network's congestion
      parameters: [*name, *from, *to]
      responses:
        <<: *queryErrors
        "200":
          description: Columns with an entry for each time; empty for a window of over 32 days.
          content:
            json:
              fields:
                times: {list: {type: integer, format: int64}, description: Unix milliseconds.}
                congested_m: {list: *typical}
                congested_segments: {list: *typical}
                mean_level: {list: *typical}
  /v1/networks/{name}/forecast/drawing:
    get:
      operationId: getForecastDrawing
      summary: A forecast, in columns for drawing
      parameters: [*name, *at, {name: ahead, in: query, schema: *text, description: As for the forecast.}]
      responses:
        <<: *queryErrors
        "200":
          description: Columns with an entry for each segment of the geometry, and the longest 50 jams.
          content:
            json:
              fields:
                <<: *forecastBasis
                note: *text
                version: {<<: *count, description: "Of the network, whose geometry numbers the segments."}
                level: {list: *level}
                speed: {list: *ifKnown, nullable: true, description: In km/h; null unless the measure is speed or travel time.}
                total: {<<: *count, description: The jams expected.}
                jams: {list: {ref: ExpectedJam}}
                clearing: *clearing
  /v1/networks/{name}/forecast/segments/{id}:
    get:
      operationId: getSegmentForecast
      summary: One segment's forecasts for the hour after a tick
      parameters: [*name, {name: id, in: path, required: true, schema: *text}, *at]
      responses:
        <<: *queryErrors
        "200":
          description: Forecasts about five minutes apart.
          content:
            json:
              fields:
                segment: *text
                issued: *time
                ticks: {list: {fields: {time: *time, level: *level, value: *ifKnown, low: *ifKnown, high: *ifKnown, typical: *typical}}}
  /route/v1/{profile}/{coordinates}:
    get:
      operationId: getRoute
      summary: The fastest route through the coordinates at a tick, as OSRM gives it
      parameters:
        - *profile
        - *coordinates
        - *tick
        - *routeAhead
        - *freeVersion
        - *radiuses
        - *hints
        - *bare
        - {name: geometries, in: query, schema: {type: string, enum: [polyline, polyline6, geojson], default: polyline}}
        - {name: overview, in: query, schema: {type: string, enum: [simplified, full, "false"], default: simplified}}
        - {name: steps, in: query, schema: {<<: *flag, default: false}}
        - {name: annotations, in: query, schema: {<<: *text, default: "false"}, description: "true, false, or fields of a leg's annotation between commas."}
      responses:
        <<: *routingErrors
        "200": {description: One route., content: {json: {fields: {<<: *found, routes: {list: {ref: Route}}, ~waypoints: {list: {ref: Waypoint}}}}}}
  /table/v1/{profile}/{coordinates}:
    get:
      operationId: getTable
      summary: The times and lengths of the fastest routes between coordinates at a tick, as OSRM gives them
      parameters:
        - *profile
        - *coordinates
        - *tick
        - *routeAhead
        - *freeVersion
        - *radiuses
        - *hints
        - *bare
        - &positions {name: sources, in: query, schema: {<<: *text, default: all}, description: "Indexes of coordinates, from 0, between semicolons."}
        - {<<: *positions, name: destinations}
        - {name: annotations, in: query, schema: {type: string, enum: [duration, distance, "duration,distance", "distance,duration"], default: duration}}
      responses:
        <<: *routingErrors
        "200":
          description: Seconds and metres.
          content: {json: {fields: {<<: *found, ~durations: *matrix, ~distances: *matrix, ~sources: {list: {ref: Waypoint}}, ~destinations: {list: {ref: Waypoint}}}}}

components:
  securitySchemes:
    readToken: {type: http, scheme: bearer, description: "TAILBACK_READ_TOKEN, if the server has one."}
    postToken: {type: http, scheme: bearer, description: "TAILBACK_POST_TOKEN, if the server has one."}
  schemas:
    Error:
      description: Only OSRM's routes have code, and message, which repeats error.
      fields: {error: *text, ~parameter: {<<: *text, description: The one at fault.}, ~code: *text, ~message: *text}
    Waypoint: {fields: {name: *text, location: *point, distance: {<<: *amount, description: From the coordinate given.}, ~hint: *text}}
    Route: {fields: {<<: *totals, weight_name: *text, ~geometry: *line, legs: {list: {ref: Leg}},
      ~unmeasured: {<<: *amount, description: The share of its free-flow time that has no level.}}}
    Leg:
      fields:
        <<: *totals
        summary: {<<: *text, description: "With steps, its two main roads."}
        steps: {list: {ref: Step}}
        segments: {list: *text}
        ~annotation:
          description: An entry for each straight of the full geometry; in nodes, for each point.
          fields: {~duration: {list: *amount}, ~distance: {list: *amount}, ~speed: {list: *amount}, ~weight: {list: *amount},
            ~datasources: {list: *count},
            ~metadata: {fields: {datasource_names: {list: *text}}}, ~nodes: {list: {type: integer, format: int64}}}
    Step:
      fields:
        <<: *effort
        name: *text
        mode: *text
        driving_side: *text
        geometry: *line
        maneuver: {fields: {type: {type: string, enum: [depart, turn, new name, arrive]}, ~modifier: *text, location: *point,
          bearing_before: *count, bearing_after: *count}}
        intersections: {list: {fields: {location: *point, bearings: {list: *count}, entry: {list: *flag}, ~in: *count, ~out: *count}}}
    Network:
      fields: {name: *text, segments: *count, nodes: *count, measure: *measure, threshold: *threshold, interval_seconds: *amount, shape: *shapes,
        timezone: *text, k: *id, first: *timeOrNull, last: *timeOrNull, live: *flag,
        versions: {description: "The versions of the network, oldest first. The fields segments and nodes count those of the last.",
          list: {fields: {version: *count, after: {<<: *timeOrNull, description: The last tick before it; null if there was none.}}}}}
    Cells:
      fields:
        <<: *zoning
        nodes:
          list:
            fields:
              node: *text
              cells: {list: *count, description: Finest first.}
              code: {list: *count, description: "The hierarchical code: its place in this list, then its cells."}
              ~bits: {<<: *text, description: Its side in each inertial cut.}
              ~number: {<<: *count, description: Its place when the highest border nodes come first.}
    CellDrawing:
      fields:
        levels:
          list:
            fields:
              cell: {list: {type: integer, minimum: -1}, description: By segment; -1 if it runs between two cells.}
              colour: {list: *count, description: By cell; not that of a neighbour.}
    Readings:
      fields:
        time: {oneOf: [*time, {type: number}], description: "RFC 3339, Unix seconds or Unix milliseconds."}
        readings: {type: object, additionalProperties: {type: number, nullable: true}, description: By segment id.}
    Region: {fields: *region}
    Partition:
      fields:
        <<: [*region, *meanFlow]
        name: {<<: *text, description: From its main roads. No other partition of the tick has it.}
        gates: {fields: {in: {list: *text}, out: {list: *text}}, description: "The segments just outside it from which traffic enters, and for which traffic leaves."}
        ~outline: {fields: {type: {type: string, enum: [MultiPolygon]}, coordinates: *polygons}}
    PartitionFlow:
      fields: {<<: [*about, *page], partition: *id, name: *text, at: *time, size: *count, units: *flowUnits, ticks: {list: {fields: {<<: *meanFlow, time: *time}}}}
    Block: {fields: {<<: [*region, *home], neighbors: {list: *id}}}
    Segment:
      fields:
        <<: [*about, *page]
        segment: *text
        ~name: *text
        units: {type: object, additionalProperties: *text, description: The unit of each measure in values.}
        ticks: {list: {fields: {<<: *home, time: *time, level: *level, congested: *flag, block: *id,
          jam: {<<: *id, nullable: true}, health: *health,
          reading: {type: string, enum: [read, withheld, held-over, none, not-stored], description: What became of the reading that the level comes from.},
          typical: *typical,
          values: {type: object, nullable: true, additionalProperties: {<<: *amount, nullable: true},
            description: "By measure, with null for no reading; null as a whole if the tick has levels only."}}}}
    Jam:
      fields:
        id: *id
        start: *time
        end: {<<: *timeOrNull, description: The first tick without it; null while it lasts.}
        ending: {type: string, nullable: true, enum: [clear, merge, lost, null]}
        merged_into: {<<: *id, nullable: true, description: The jam that it ended by merging into.}
        origin: {fields: *place}
        head: {fields: *place}
        level: *level
        length_m: *byLength
        size: *count
        ~trend: {type: string, enum: [growing, shrinking, steady], description: Only at a tick.}
        peak_time: *time
        peak_length_m: *byLength
        peak_size: *count
        impact_km_min: *byLength
        segment_minutes: *amount
        parents: {list: *id}
        children: {list: *id}
        pattern: &pattern {type: string, enum: [usual, unusual, unknown]}
        incidents: {list: *id, description: "Those that hold any of its segments at the tick, or did in the period."}
        bbox: *bbox
        segments: {list: *text, description: "At the tick, or all that it covered in the period."}
    Incident:
      description: Its whole life so far. The figures are those at its worst, and segments is all that it covered.
      fields:
        <<: [*named, *incidentState]
        id: *id
        scope: *scope
        start: {<<: *time, description: Its first slow tick.}
        detected: *time
        end: *timeOrNull
        ~ending: {type: string, enum: [clear, merge, lost]}
        ~into: *id
        segment: {<<: *text, description: Its downstream end; empty for a notice.}
        delay_vehicle_hours: *ifKnown
        bbox: *bbox
        ~now: {description: At the tick that was asked about., fields: *incidentState}
    ExpectedJam:
      fields:
        <<: *jamExtent
        change: {type: string, enum: [new, growing, steady, easing, split]}
        jam: {<<: *id, nullable: true, description: The jam of now that it goes on from; null if it is new.}
        joined: {list: *id, description: Other jams of now that merge with it.}
        start: {<<: *timeOrNull, description: When a new jam is first expected.}
        length_now_m: {<<: *ifKnown, description: Of jam and joined together.}
        size_now: *count
        measured_now: {<<: *count, description: How many of its segments have a level now.}
    Queue:
      fields:
        <<: *named
        id: *id
        bottleneck: {<<: *text, description: The last slow segment.}
        start: *time
        jam: {<<: *id, description: That of the bottleneck.}
        length_m: *byLength
        size: *count
        reach_m: {<<: *ifKnown, description: From its tail to its bottleneck.}
        level: *level
        delay_s: {<<: *ifKnown, description: For a vehicle that passes from its tail to its bottleneck.}
        vehicles_delayed: {<<: *ifKnown, description: Vehicle-hours lost per hour.}
        pattern: *pattern
        incident: {<<: *id, nullable: true, description: The worst that holds one of its segments.}
        front: *front
        off_edge: *flag
        silent: *flag
        suspect: *flag
        remarks: *text
        bbox: *bbox
        segments: {list: *text}
        corridor: {list: *text, description: A path on which to picture it.}
    Bottleneck:
      description: The fields bbox, segments and corridor are those of its longest queue.
      fields:
        <<: *named
        segment: *text
        days: *count
        minutes: *amount
        usual_start: {<<: *text, description: "By the history's clock, as 16:05."}
        usual_minutes: *amount
        impact_km_min: *byLength
        segment_minutes: *amount
        delay_vehicle_hours: *ifKnown
        share: {<<: *ifKnown, description: Of the figure that ranks them.}
        longest_time: *time
        longest_m: *byLength
        longest_size: *count
        front: *front
        remarks: *text
        bbox: *bbox
        segments: {list: *text}
        corridor: {list: *text}
    Corridor:
      fields:
        <<: [*about, *page]
        name: *text
        direction: {<<: *text, description: Empty if not known.}
        length_m: *byLength
        free_flow_s: *ifKnown
        coverage: {<<: *amount, description: The share of the road and the ticks that has readings.}
        units: {type: object, additionalProperties: *text, description: The unit of each measure in values.}
        segments:
          list: {fields: {id: *text, road: *text, cross: *text, distance_m: {<<: *ifKnown, description: From the start of the corridor to its own.},
            length_m: *ifKnown, free_flow_s: *ifKnown, mean_speed_kmh: *ifKnown, coverage: *amount}}
        travel_time:
          fields: &reliability {trips: *count, missing: {<<: *count, description: Ticks without a travel time.}, mean_s: *ifKnown, p50_s: *ifKnown,
            p80_s: *ifKnown, p95_s: *ifKnown, tti: *ifKnown, pti: *ifKnown, buffer_index: {type: number, nullable: true}}
        by_time_of_day: {list: {fields: {<<: *reliability, time: {<<: *text, description: "The start of a quarter of an hour, as 16:15."}}}}
        ticks:
          list:
            fields:
              time: *time
              travel_time_s: {<<: *ifKnown, description: Of a vehicle that sets out at the start of the tick.}
              unread: {<<: *ifKnown, description: The share of its way that had no reading.}
              ~levels: {list: *level, description: One for each segment; null without a reading.}
              ~values: {type: object, additionalProperties: {list: {<<: *amount, nullable: true}}, description: "By measure, one for each segment."}
    Recurring: {fields: {<<: *place, jams: *count, days: *count, impact_km_min: *byLength, segment_minutes: *amount}}
    Failure:
      description: Only a window has until, spells and minutes.
      fields: {id: *text, road: *text, status: *fault, since: *time, value: {type: number, nullable: true},
        ~until: *time, ~spells: *count, ~minutes: *amount}
    Evolution:
      fields:
        <<: [*about, *page]
        of: *regions
        ticks:
          list:
            fields:
              time: *time
              nodes: {list: {fields: {id: *id, level: *level, congested: *flag, size: *count, measured: *count}}}
              spatial: {list: {fields: {a: *id, b: *id}}}
              temporal: {list: {fields: {from: *id, to: *id, shared: *count}}, description: To the following tick.}
    Tick: {fields: {time: *time}}
    Event:
      fields:
        version: *id
        id: *text
        network: *text
        time: *time
        kind: {type: string, enum: [incident, jam, queue, detector], description: Names the field that is present.}
        type: {type: string, enum: [start, worsen, split, merge, clear, lost, fail, recover]}
        ~jam: {fields: {id: *id, ~from: *id, ~into: *id, start: *time, origin: {fields: *road}, head: {fields: *road},
          length_m: *amount, size: *count, segments: {list: *text}}}
        ~queue: {fields: {id: *id, ~into: *id, start: *time, jam: *id, bottleneck: {fields: *road}, name: *text, front: *front,
          length_m: *amount, size: *count, segments: {list: *text}}}
        ~incident: {fields: {<<: [*severity, *notice], id: *id, ~into: *id, start: *time, detected: *time, ~end: *time, scope: *scope, ~head: {fields: *road},
          name: *text, ~delay_s: *amount, length_m: *amount, size: *count, segments: {list: *text}}}
        ~detector: {fields: {<<: *road, status: *health, was: *health, value: {type: number}}}
    Features:
      description: GeoJSON, in the network's own coordinates, with the columns of the CSV as properties.
      fields:
        <<: *about
        ~from: *time
        ~to: *time
        ~next: *time
        ~days: *text
        ~hours: *text
        type: {type: string, enum: [FeatureCollection]}
        features: {list: {fields: {type: {type: string, enum: [Feature]}, geometry: {type: object, nullable: true}, properties: {type: object}}}}
    Geometry:
      description: A segment's place in ids is its number in every frame of this version. Zero and "" mean not known.
      fields:
        version: {<<: *count, description: Of the network.}
        space: {type: string, enum: [degrees, projected, none]}
        ids: {list: *text}
        names: {list: *text, description: The distinct road names.}
        name: {list: *count, description: Each segment's place in names.}
        length: {list: *amount, description: In metres.}
        free_speed: {list: *amount, description: In km/h.}
        start: {list: *count, description: "Segment s has the points from start[s] up to start[s+1]."}
        points: {list: {type: number}, description: x and y in turn.}
        ~joins: {list: *count, description: Pairs of point sensors that follow one another along a road.}
    FrameHeader:
      fields:
        time: *time
        version: {<<: *count, description: "Of the network, whose geometry numbers the segments."}
        k: *count
        level_scale: *amount
        blocks: {list: *id}
        block_partition: {list: *count, description: The partition of each block; 0 on an island.}
        partitions: {list: {fields: {<<: *extent, ~name: *text, ~gates_in: {list: *count}, ~gates_out: {list: *count}, ~outline: *polygons}}}
        jams: {list: {fields: {id: *id, segments: {list: *count}}}}
        faults: {list: {fields: {segment: *count, status: *fault}}}
        never_read: {list: *count, description: "The segments that have had no reading, if at least half of all have had one."}
        block_bytes: {type: integer, enum: [2, 4]}
        ~speed_scale: {<<: *amount, description: Only if the frame has speeds.}
        ~usual_scale: {<<: *amount, description: Only if the frame compares with the usual.}
    Timeline:
      fields:
        first: {<<: *timeOrNull, description: Of the whole history.}
        last: *timeOrNull
        interval_seconds: *amount
        times: {list: {type: integer, format: int64}, description: Unix milliseconds.}
        congested_m: {list: *amount}
        congested_segments: {list: *count}
        jams: {list: *count}
        mean_level: {list: *level}
