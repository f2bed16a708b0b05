# Generated from src/protocol by `node scripts/pythonTypes.mjs`. The fields are described there.

from typing import Literal, Protocol, TypeAlias, overload

from typing_extensions import NotRequired, TypedDict

class Hello(TypedDict, closed=True):
    name: str | None
    pid: int
    root: bool
    token: str

class DebuggerHello(TypedDict, closed=True):
    debugger: str

class Relayed(TypedDict, closed=True):
    host: str
    token: str

class ComparisonSources(TypedDict, closed=True):
    left: str
    right: str

class TableCell(TypedDict, closed=True):
    column: NotRequired[str]
    difference: NotRequired[str]
    left: str
    path: str
    right: str
    row: NotRequired[str]

class TableSide(TypedDict, closed=True):
    dtype: str
    shape: list[int]
    type: str

class Table(TypedDict, closed=True):
    cells: list[TableCell]
    columns: list[tuple[str, int]]
    compared: int
    differing: int
    left: TableSide
    properties: list[TableCell]
    right: TableSide
    tolerance: str

class ValueTree(TypedDict, closed=True):
    anyType: NotRequired[bool]
    entries: NotRequired[list[tuple[str, ValueTree]]]
    items: NotRequired[list[ValueTree]]
    kind: Literal["atom"] | Literal["text"] | Literal["list", "set"] | Literal["dict", "object"]
    match: NotRequired[int]
    note: NotRequired[str]
    table: NotRequired[Table]
    text: NotRequired[str]
    type: NotRequired[str]

class ComparisonTrees(TypedDict, closed=True):
    left: ValueTree
    right: ValueTree

class Comparison(TypedDict, closed=True):
    left: str
    operator: str
    partial: NotRequired[bool]
    right: str
    sources: NotRequired[ComparisonSources]
    trees: NotRequired[ComparisonTrees]

class Variable(TypedDict, closed=True):
    name: str
    value: str

class Frame(TypedDict, closed=True):
    ended: NotRequired[bool]
    library: bool
    line: int
    locals: NotRequired[list[Variable]]
    name: str
    path: str
    repeats: NotRequired[int]
    source: NotRequired[str]

class ExceptionInfo(TypedDict, closed=True):
    cause: NotRequired[ExceptionInfo]
    children: list[ExceptionInfo]
    context: NotRequired[ExceptionInfo]
    frames: list[Frame]
    message: str
    notes: list[str]
    type: str

FilterId: TypeAlias = Literal["assertion", "background", "caught", "error"]

OriginSource: TypeAlias = Literal["future", "log", "pool", "process", "subprocess", "task", "test", "thread", "unraisable", "warning"]

class Origin(TypedDict, closed=True):
    pid: int
    process: NotRequired[str]
    source: OriginSource
    startedAt: NotRequired[Frame]
    task: NotRequired[str]
    thread: str

class OutputSection(TypedDict, closed=True):
    name: str
    text: str

Phase: TypeAlias = Literal["call", "import", "setup", "teardown"]

class Statement(TypedDict, closed=True):
    firstLine: int
    line: int
    path: str
    source: str
    values: list[Variable]

class UnavailableActions(TypedDict, closed=True):
    restartTest: NotRequired[str]
    resume: NotRequired[str]
    resumeAlike: NotRequired[str]
    retry: NotRequired[str]
    skip: NotRequired[str]
    skipAlways: NotRequired[str]
    skipTest: NotRequired[str]
    tryFix: NotRequired[str]
    xfail: NotRequired[str]

class ParametrizeRow(TypedDict, closed=True):
    count: int
    index: int
    names: list[str]

class XfailTargetCase(TypedDict, closed=True):
    id: str
    marks: list[ParametrizeRow]
    total: NotRequired[int]

class XfailTargetRaises(TypedDict, closed=True):
    module: str
    name: str

class XfailTarget(TypedDict, closed=True):
    case: NotRequired[XfailTargetCase]
    inheritedBy: NotRequired[str]
    names: list[str]
    path: str
    raises: NotRequired[XfailTargetRaises]
    style: Literal["pytest", "unittest"]

class FailureDetails(TypedDict, closed=True):
    comparison: NotRequired[Comparison]
    evidence: bool
    exception: ExceptionInfo
    id: str
    kind: FilterId
    live: bool
    missedEdit: NotRequired[bool]
    origin: Origin
    output: list[OutputSection]
    phase: Phase
    raisedAt: NotRequired[Statement]
    remarks: list[str]
    statement: NotRequired[Statement]
    testId: str | None
    unavailable: UnavailableActions
    xfailTarget: NotRequired[XfailTarget]

class OutcomeRule(TypedDict, closed=True):
    outcome: Literal["pass", "skip", "xfail"]
    reason: NotRequired[str]
    when: str

class PolicyResult(TypedDict, closed=True):
    breakpoint: NotRequired[int]
    log: NotRequired[str]
    pause: bool
    rule: NotRequired[OutcomeRule]

class PositionTest(TypedDict, closed=True):
    name: str
    path: str

class Position(TypedDict, closed=True):
    end: int
    isAfterEdit: bool
    serial: int
    stack: list[tuple[int, int]]
    test: NotRequired[PositionTest]

class RaiseSite(TypedDict, closed=True):
    message: str
    occurrence: int
    place: str
    type: str
    way: list[str]

Role: TypeAlias = Literal["duplicate", "evidence", "failure", "undecided", "unread", "unreadCopy"]

class FailureMessage(TypedDict, closed=True):
    details: FailureDetails
    expected: bool
    job: NotRequired[str]
    policyResult: PolicyResult
    position: NotRequired[Position]
    raiseSite: NotRequired[RaiseSite]
    role: Role
    site: NotRequired[str]
    type: Literal["failure"]

class JoinMessage(TypedDict, closed=True):
    type: Literal["join"]

class ReadyMessage(TypedDict, closed=True):
    type: Literal["ready"]

class AcknowledgeMessage(TypedDict, closed=True):
    command: int
    error: str | None
    result: NotRequired[object]
    type: Literal["acknowledge"]

class EnvironmentMessage(TypedDict, closed=True):
    framework: Literal["absltest", "django", "nose2", "program", "pytest", "unittest"]
    python: str
    type: Literal["environment"]
    version: str

class NoticeOrProblemMessage(TypedDict, closed=True):
    message: str
    type: Literal["notice", "problem"]

class FaultMessage(TypedDict, closed=True):
    text: str
    type: Literal["fault"]

class TestCase(TypedDict, closed=True):
    case: NotRequired[str]
    id: str
    line: NotRequired[int]
    names: list[str]
    path: str
    tags: NotRequired[list[str]]

class CollectedOrPreviewMessage(TypedDict, closed=True):
    tests: list[TestCase]
    type: Literal["collected", "preview"]

Outcome: TypeAlias = Literal["errored", "failed", "passed", "skipped", "xfailed", "xpassed"]

class Report(TypedDict, closed=True):
    duration: float
    failsRun: NotRequired[bool]
    outcome: Outcome
    properties: NotRequired[list[Variable]]
    reason: NotRequired[str]
    subtest: NotRequired[str]
    text: NotRequired[str]
    unexpectedPass: NotRequired[bool]

class UncollectedMessage(TypedDict, closed=True):
    line: NotRequired[int]
    path: str
    report: Report
    testId: str
    type: Literal["uncollected"]

class StartedMessage(TypedDict, closed=True):
    test: TestCase
    type: Literal["started"]

class FinishedMessage(TypedDict, closed=True):
    output: list[OutputSection]
    reports: list[Report]
    testId: str
    type: Literal["finished"]
    xfailTarget: NotRequired[XfailTarget | None]

class CrashedMessage(TypedDict, closed=True):
    code: int
    testId: str
    type: Literal["crashed"]

class DetachedMessage(TypedDict, closed=True):
    pid: int
    type: Literal["detached"]

class Branch(TypedDict, closed=True):
    line: int
    taken: bool
    to: int

class FileCoverage(TypedDict, closed=True):
    branches: list[Branch]
    executed: list[int]
    missing: list[int]
    path: str

class CoveredMessage(TypedDict, closed=True):
    file: FileCoverage
    type: Literal["covered"]

class RecordedFunction(TypedDict, closed=True):
    canSuspend: bool
    cells: list[str]
    globals: int
    line: int
    locals: list[str]
    name: str
    parameters: list[str]
    path: str
    qualifiedName: str

Form: TypeAlias = Literal["dict", "exception", "globals", "list", "locals", "namespace", "object", "queue", "record", "set", "text"]

class RecordedType(TypedDict, closed=True):
    classes: list[int]
    exact: str | None
    form: Form
    hasAttributes: bool
    isOpaque: bool
    name: str
    overrides: list[str]

Gap: TypeAlias = Literal["deadline", "lines", "overflow", "repeats"]

LogEntry: TypeAlias = tuple[Literal["call"], int, int, int | tuple[int, str], bool] | tuple[Literal["checked"], list[int]] | tuple[Literal["exception", "raise", "return", "yield"], int, int] | tuple[Literal["function"], int, RecordedFunction] | tuple[Literal["gap"], Gap] | tuple[Literal["line"], int, int] | tuple[Literal["python"], int] | tuple[Literal["resume"], int, int | tuple[int, str]] | tuple[Literal["text"], int, int, str] | tuple[Literal["type"], int, RecordedType] | tuple[Literal["unknown"], int] | tuple[Literal["value"], int, int, int, int, int | str, list[int]]

class Recorded(TypedDict, closed=True):
    entries: list[LogEntry]
    serial: int
    start: int
    type: Literal["recorded"]

class UnreadJob(TypedDict, closed=True):
    count: int
    job: str
    testId: str | None

class UnreadJobsMessage(TypedDict, closed=True):
    jobs: list[UnreadJob]
    type: Literal["unreadJobs"]

class TurnMessage(TypedDict, closed=True):
    failureId: str
    type: Literal["turn"]

class VerdictMessage(TypedDict, closed=True):
    final: bool
    outcome: Outcome
    testId: str | None
    type: Literal["verdict"]

class TracebacksMessage(TypedDict, closed=True):
    testId: str | None
    type: Literal["tracebacks"]

class EarlierResultsMessage(TypedDict, closed=True):
    type: Literal["earlierResults"]

class SuccessorMessage(TypedDict, closed=True):
    type: Literal["successor"]

class BreakpointMessage(TypedDict, closed=True):
    type: Literal["breakpoint"]

class StepEndedMessage(TypedDict, closed=True):
    type: Literal["stepEnded"]

class InviteMessage(TypedDict, closed=True):
    type: Literal["invite"]

class HostMessage(TypedDict, closed=True):
    name: str
    survey: str
    synced: list[PositionTest]
    type: Literal["host"]

class FlushMessage(TypedDict, closed=True):
    type: Literal["flush"]

class DoneMessage(TypedDict, closed=True):
    type: Literal["done"]

RuntimeMessage: TypeAlias = AcknowledgeMessage | BreakpointMessage | CollectedOrPreviewMessage | CoveredMessage | CrashedMessage | DetachedMessage | DoneMessage | EarlierResultsMessage | EnvironmentMessage | FailureMessage | FaultMessage | FinishedMessage | FlushMessage | HostMessage | InviteMessage | JoinMessage | NoticeOrProblemMessage | ReadyMessage | Recorded | StartedMessage | StepEndedMessage | SuccessorMessage | TracebacksMessage | TurnMessage | UncollectedMessage | UnreadJobsMessage | VerdictMessage

class AwaitedRaise(TypedDict, closed=True):
    pattern: str
    site: RaiseSite
    testId: str | None

class FailedBreakpoint(TypedDict, closed=True):
    condition: str
    id: int
    line: int
    logMessage: NotRequired[str]
    path: str

class PolicyFilters(TypedDict, closed=True):
    assertion: NotRequired[str]
    background: NotRequired[str]
    caught: NotRequired[str]
    error: NotRequired[str]

class Policy(TypedDict, closed=True):
    awaitedRaise: NotRequired[AwaitedRaise]
    breakpoints: list[FailedBreakpoint]
    filters: PolicyFilters
    record: Literal["always", "auto", "never"]
    recordedTests: list[str | None]
    rules: list[OutcomeRule]
    tracing: bool

class PolicyMessage(TypedDict, closed=True):
    policy: Policy
    type: Literal["policy"]

class AttachMessage(TypedDict, closed=True):
    token: str
    type: Literal["attach"]

class SourceMessage(TypedDict, closed=True):
    path: str
    type: Literal["source"]

class LoadedFilesMessage(TypedDict, closed=True):
    type: Literal["loadedFiles"]

class TraceMessage(TypedDict, closed=True):
    linesOnly: bool
    on: bool
    type: Literal["trace"]

class SavedFile(TypedDict, closed=True):
    content: str
    path: str

class PrepareEditsMessage(TypedDict, closed=True):
    paused: bool
    restart: bool
    sent: list[SavedFile]
    type: Literal["prepareEdits"]

class CommitEditsMessage(TypedDict, closed=True):
    type: Literal["commitEdits"]

class MovedFramesMessage(TypedDict, closed=True):
    type: Literal["movedFrames"]

class ThreadPositionsMessage(TypedDict, closed=True):
    type: Literal["threadPositions"]

class StoppingMessage(TypedDict, closed=True):
    type: Literal["stopping"]

class InterruptMessage(TypedDict, closed=True):
    type: Literal["interrupt"]

Command: TypeAlias = AttachMessage | CommitEditsMessage | InterruptMessage | LoadedFilesMessage | MovedFramesMessage | PolicyMessage | PrepareEditsMessage | SourceMessage | StoppingMessage | ThreadPositionsMessage | TraceMessage

class LoadedFile(TypedDict, closed=True):
    path: str

class Refusal(TypedDict, closed=True):
    isSyntaxError: NotRequired[bool]
    line: int
    path: str
    reason: str

class PreparedEdits(TypedDict, closed=True):
    changed: list[LoadedFile]
    doubts: NotRequired[list[str]]
    isKnownSafe: bool
    notes: list[str]
    oldCopies: NotRequired[list[LoadedFile]]
    refused: list[Refusal]

class MovedFrame(TypedDict, closed=True):
    line: int
    name: str
    now: int
    path: str

CommandResult: TypeAlias = PreparedEdits | list[LoadedFile] | list[MovedFrame] | list[Position] | str | None

class Invitation(TypedDict, closed=True):
    cacheFolder: NotRequired[str]
    folders: list[str]
    parts: list[Literal["debugpy", "runtime"]]
    stamp: str

class Survey(TypedDict, closed=True):
    cacheFolder: str | None
    cwd: str
    folders: dict[str, list[str]]
    home: NotRequired[str | None]
    missing: list[Literal["debugpy", "runtime"]]
    names: list[str]
    temporaryFolder: str
    version: tuple[int, int]

class Order(TypedDict, closed=True):
    args: list[str]
    cwd: str
    env: dict[str, str | None]
    size: NotRequired[tuple[int, int]]
    streams: Literal["input", "output", "terminal"]
    token: NotRequired[str]

class Exited(TypedDict, closed=True):
    exited: int

Framework: TypeAlias = Literal["absltest", "django", "nose2", "pytest", "unittest"]

class RuntimeOptionsHints(TypedDict, closed=True):
    frameworks: list[Framework]
    functions: bool
    managePy: NotRequired[str]

class RuntimeOptions(TypedDict, closed=True):
    args: list[str]
    cacheFolder: str
    configFrom: Literal["project", "tests"]
    coverage: bool
    coverageFolders: list[str]
    cwd: str
    debug: bool
    discover: bool
    exclude: list[str]
    failFast: bool
    follows: NotRequired[Literal["confirming", "remaining"]]
    framework: Literal["absltest", "auto", "django", "nose2", "program", "pytest", "unittest"]
    hints: RuntimeOptionsHints
    host: NotRequired[str]
    instrument: list[str]
    justMyCode: bool
    preview: NotRequired[bool]
    program: NotRequired[str]
    root: str
    runtimeStamp: str
    temporaryFolder: str
    tests: list[str]
    workers: int

class SpareOrder(TypedDict, closed=True):
    options: RuntimeOptions
    python: str
    started: float

Action: TypeAlias = Literal["restartTest", "resume", "resumeAlike", "retry", "skip", "skipAlways", "skipTest", "tryFix", "xfail"]

StepMode: TypeAlias = Literal["into"] | bool

class Decision(TypedDict, closed=True):
    action: NotRequired[Action]
    edited: NotRequired[bool]
    pause: NotRequired[bool]
    step: NotRequired[StepMode]

class UnreadJobsReplyPausesItem(TypedDict, closed=True):
    details: FailureDetails
    job: str

class UnreadJobsReply(TypedDict, closed=True):
    failed: NotRequired[list[str]]
    pauses: NotRequired[list[UnreadJobsReplyPausesItem]]

class VerdictChange(TypedDict, closed=True):
    outcome: NotRequired[Outcome]
    restart: NotRequired[bool]
    text: NotRequired[str]

class TracebacksReply(TypedDict, closed=True):
    text: NotRequired[str]

class EarlierResult(TypedDict, closed=True):
    duration: float
    outcome: Outcome
    properties: list[Variable]
    testId: str
    text: str

class EarlierResultsReply(TypedDict, closed=True):
    results: list[EarlierResult]

class SuccessorReply(TypedDict, closed=True):
    follows: bool

class BreakpointReply(TypedDict, closed=True):
    attached: bool

class InviteReply(TypedDict, closed=True):
    cacheFolder: NotRequired[str]
    folders: NotRequired[list[str]]
    parts: NotRequired[list[Literal["debugpy", "runtime"]]]
    refusal: NotRequired[str]
    stamp: NotRequired[str]

class HostReply(TypedDict, closed=True):
    archives: NotRequired[dict[str, str]]
    options: NotRequired[RuntimeOptions]
    refusal: NotRequired[str]

class Request(Protocol):
    @overload
    def __call__(self, message: JoinMessage, /) -> RuntimeOptions: ...
    @overload
    def __call__(self, message: ReadyMessage, /) -> object: ...
    @overload
    def __call__(self, message: NoticeOrProblemMessage, /) -> object: ...
    @overload
    def __call__(self, message: FailureMessage, /) -> Decision: ...
    @overload
    def __call__(self, message: TurnMessage, /) -> Decision: ...
    @overload
    def __call__(self, message: UnreadJobsMessage, /) -> UnreadJobsReply: ...
    @overload
    def __call__(self, message: VerdictMessage, /) -> VerdictChange: ...
    @overload
    def __call__(self, message: TracebacksMessage, /) -> TracebacksReply: ...
    @overload
    def __call__(self, message: EarlierResultsMessage, /) -> EarlierResultsReply: ...
    @overload
    def __call__(self, message: SuccessorMessage, /) -> SuccessorReply: ...
    @overload
    def __call__(self, message: BreakpointMessage, /) -> BreakpointReply: ...
    @overload
    def __call__(self, message: InviteMessage, /) -> InviteReply: ...
    @overload
    def __call__(self, message: HostMessage, /) -> HostReply: ...
    @overload
    def __call__(self, message: FlushMessage, /) -> object: ...
    @overload
    def __call__(self, message: DoneMessage, /) -> object: ...
