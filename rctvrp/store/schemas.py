"""The tables' columns. `docs/results.md` says what each means, and how formats may change."""

import pyarrow as pa

FORMAT_VERSION = 1

TEXT, NUMBER, COUNT, FLAG = pa.string(), pa.float64(), pa.int64(), pa.bool_()
MOMENT = pa.timestamp("us", tz="UTC")


def _schema(**columns: pa.DataType) -> pa.Schema:
    metadata = {"format_version": str(FORMAT_VERSION)}
    return pa.schema({**columns, "format_version": COUNT}, metadata=metadata)


RUNS = _schema(
    run_id=TEXT,
    instance=TEXT,
    algorithm=TEXT,
    seed=COUNT,
    status=TEXT,
    cost=NUMBER,
    max_risk=NUMBER,
    bound=NUMBER,
    routes=COUNT,
    reason=TEXT,
    error=TEXT,
    source=TEXT,
    instance_hash=TEXT,
    stops=COUNT,
    risk_threshold=NUMBER,
    capacity=NUMBER,
    workers=COUNT,
    sharing=FLAG,
    time_limit=NUMBER,
    iteration_limit=COUNT,
    settings=TEXT,
    solver_version=TEXT,
    started=MOMENT,
    seconds=NUMBER,
    startup_seconds=NUMBER,
    compile_seconds=NUMBER,
    iterations=COUNT,
    interrupted=FLAG,
    restarts=COUNT,
    incidents=TEXT,
    worker_summaries=TEXT,
    host=TEXT,
    platform=TEXT,
    versions=TEXT,
    study=TEXT,
    key=TEXT,
    instance_set=TEXT,
    risk_level=NUMBER,
    limit_formula=TEXT,
    objective=TEXT,
    waiting=FLAG,
    max_routes=COUNT,
    chain_start=TEXT,
    preferences=TEXT,
    points=COUNT,
    days=TEXT,
    vehicles=COUNT,
    unserved=TEXT,
    initial_cost=NUMBER,
    distance=NUMBER,
    costs=TEXT,
)

VISITS = _schema(
    run_id=TEXT,
    route=COUNT,
    position=COUNT,
    stop=TEXT,
    is_depot=FLAG,
    x=NUMBER,
    y=NUMBER,
    cash=NUMBER,
    delivery=NUMBER,
    on_board=NUMBER,
    distance=NUMBER,
    risk=NUMBER,
    arrival=NUMBER,
    service_start=NUMBER,
    earliest_departure=NUMBER,
    latest_departure=NUMBER,
    vehicle=TEXT,
    vehicle_type=TEXT,
)

TRACE = _schema(
    run_id=TEXT, seconds=NUMBER, iteration=COUNT, worker=COUNT, algorithm=TEXT, cost=NUMBER
)

FRONT = _schema(
    run_id=TEXT,
    point=COUNT,
    cost=NUMBER,
    max_risk=NUMBER,
    routes=COUNT,
    peak_cash=NUMBER,
    net_flow=NUMBER,
    chosen=FLAG,
    plan=TEXT,
    solution=TEXT,
    vehicles=COUNT,
    itinerary=TEXT,
)
REFERENCES = _schema(
    instance_hash=TEXT, instance=TEXT, best_known=NUMBER, tolerance=NUMBER, written=MOMENT
)
PLANNED = _schema(key=TEXT, instance_hash=TEXT, instance=TEXT, algorithm=TEXT, seed=COUNT)
PAPER = _schema(
    source=TEXT,
    instances=pa.list_(TEXT),
    own_best=FLAG,
    method=TEXT,
    figure=TEXT,
    value=NUMBER,
    scale=TEXT,
)

SCHEMAS = {"runs": RUNS, "visits": VISITS, "trace": TRACE, "front": FRONT}
SCHEMAS |= {"references": REFERENCES, "planned": PLANNED, "paper": PAPER}
