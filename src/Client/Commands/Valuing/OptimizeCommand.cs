using System.CommandLine;
using CalGrid.Client.Files.Books;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid optimize</c>.</summary>
internal sealed class OptimizeCommand
{
    private readonly CommonOptions _common = new();
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Closes of the assets, and of any benchmark.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string[]> _instruments =
        Flags.Words(
            "--instrument", "ID,...", "Picks the assets among the files' symbols; without files, uses their stored fits' histories.");
    private readonly Option<string?> _benchmark =
        Flags.Word("--benchmark", "ID", "The instrument to follow, which is then not held. Default: equal-weight, the index of them all.");
    private readonly Option<int?> _maxNames = Flags.Integer("--max-names", "The most assets held.");
    private readonly Option<int?> _minNames = Flags.Integer("--min-names", "The fewest assets held.", minimum: 0);
    private readonly Option<double?> _budget = Flags.Number("--budget", "The most that the holdings may cost. Default: 1000000.");
    private readonly Option<double?> _minTrade = Flags.Number("--min-trade", "The fewest units of an asset that is held at all.");
    private readonly Option<double?> _lot = Flags.Number("--lot", "A holding is the minimum trade and whole lots of this many units.");
    private readonly Option<double?> _minWeight =
        Flags.Number("--min-weight", "The least share of the budget in an asset that is held at all.");
    private readonly Option<double?> _maxWeight = Flags.Number("--max-weight", "The greatest share of the budget in one asset.");
    private readonly Option<double?> _minInvestment = Flags.Number("--min-investment", "The fewest units of all the assets together.");
    private readonly Option<bool> _keepCash = Flags.Switch("--keep-cash", "Count unspent budget towards the portfolio's value.");
    private readonly Option<double[]> _riskWeights =
        Flags.Numbers("--risk-weight", "The weight of deviation against expected value; each gives a portfolio. Default: 1.");
    private readonly Option<DateOnly?> _from = Flags.Date("--from", "The first day of the scenarios.");
    private readonly Option<DateOnly?> _to = Flags.Date("--to", "The last day of the scenarios, whose closes are the prices.");
    private readonly Option<DateOnly?> _testFrom =
        Flags.Date("--test-from", "The first day on which the portfolio is tried out of sample.");
    private readonly Option<DateOnly?> _testTo = Flags.Date("--test-to", "The last such day.");
    private readonly Option<int?> _horizon = Flags.Integer("--horizon", "The steps of history that a scenario spans. Default: 1.");
    private readonly Option<string?> _model =
        Flags.Word("--model", "ID", "Draw the scenarios from each instrument's stored fit of this model.");
    private readonly Option<int?> _scenarios = Flags.Integer("--scenarios", "How many to draw. Default: 2000.");
    private readonly Option<string?> _table =
        Flags.Word(
            "--scenario-file", "FILE", "In place of histories: a row a scenario, with each asset's value, benchmark and probability.");
    private readonly Option<double[]> _prices = Flags.Numbers("--prices", "Today's price of each asset of that file. Default: 1.");
    private readonly Option<TrackingMethod?> _method = Flags.Choice<TrackingMethod>("--method", "Default: the faster for the size.");
    private readonly Option<double?> _timeLimit = Flags.Parsed(
        "--time-limit", "SECONDS", "Seconds of search, summed over the threads. Default: a fixed amount of work.", "seconds", text =>
            Text.ToNumber(text.TrimEnd('s')));
    private readonly Option<int?> _nodeLimit = Flags.Integer("--node-limit", "Nodes of search.");

    public static Command Build(Terminal terminal) => new OptimizeCommand().Create(terminal);

    private Command Create(Terminal terminal) => Commands.Create(
        "optimize",
        terminal,
        _common,
        [
            _files, _instruments, _benchmark, _maxNames, _minNames, _budget, _minTrade, _lot, _minWeight, _maxWeight, _minInvestment,
            _keepCash, _riskWeights, _from, _to, _testFrom, _testTo, _horizon, _model, _scenarios, _table, _prices, _method, _timeLimit,
            _nodeLimit, .. _common.Reading.ForData, _common.Seed, .. _common.ForJob,
        ],
        session => session.RunAsync(RequestOf(session)));

    private OptimizeRequest RequestOf(Session session) => new()
    {
        Instruments = InstrumentsOf(session),
        Table = TableOf(session),
        Benchmark = session.Get(_benchmark),
        Model = session.Get(_model),
        Scenarios = session.Get(_scenarios),
        Horizon = session.Get(_horizon) ?? 1,
        From = session.Get(_from),
        To = session.Get(_to),
        TestFrom = session.Get(_testFrom),
        TestTo = session.Get(_testTo),
        Rules = new TrackingRules
        {
            Budget = session.Get(_budget) ?? new TrackingRules().Budget,
            MinInvestment = session.Get(_minInvestment) ?? 0,
            MinTrade = session.Get(_minTrade) ?? 0,
            Lot = session.Get(_lot) ?? 0,
            MinWeight = session.Get(_minWeight) ?? 0,
            MaxWeight = session.Get(_maxWeight) ?? 1,
            MinNames = session.Get(_minNames) ?? 0,
            MaxNames = session.Get(_maxNames),
            KeepCash = session.Get(_keepCash),
        },
        RiskWeights = session.Get(_riskWeights) is [_, ..] weights ? weights : [1],
        Method = session.Get(_method),
        TimeLimit = session.Get(_timeLimit),
        NodeLimit = session.Get(_nodeLimit),
        Seed = _common.SeedOf(session.Parsed),
    };

    private List<HistorySource> InstrumentsOf(Session session)
    {
        var (files, picked) = (session.Get(_files) ?? [], session.Get(_instruments) ?? []);
        var read = session.ReadInstruments(files, instrument: null).Select(HistorySource.Of).ToList();
        HistorySource Find(string name) => files.Length == 0
            ? new HistorySource(name)
            : read.Find(history => history.Instrument == name)
                ?? throw Spelling.Unknown("instrument", name, read.Select(history => history.Instrument));
        string[] followed = session.Get(_benchmark) is { } benchmark and not OptimizeRequest.EqualWeight ? [benchmark] : [];
        return picked.Length == 0 ? read : [.. picked.Union(followed).Select(Find)];
    }

    private ScenarioTable? TableOf(Session session)
    {
        var prices = session.Get(_prices) is [_, ..] given ? given : null;
        return session.Get(_table) is { } path ? session.ReadTable(path, MatrixFiles.ReadScenarios) with { Prices = prices }
            : prices is null ? null
            : throw new InputException("--prices is for a --scenario-file. With histories, the prices are the last closes.");
    }
}
