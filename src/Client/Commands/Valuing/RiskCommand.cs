using System.CommandLine;
using CalGrid.Client.Files.Books;
using CalGrid.Client.Output;
using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid risk</c>.</summary>
internal sealed class RiskCommand
{
    private const string HorizonForms = "trading days (10 or 0.5d)";

    private readonly CommonOptions _common = new();
    private readonly Option<int?> _paths = SettingShorthand.Paths();
    private readonly CurveOptions _curve = new();
    private readonly Argument<string> _positions = new("POSITIONS.csv")
    {
        Description = "The book, with columns instrument, type (call, put or underlying), strike, maturity and quantity.",
    };

    private readonly Option<string[]> _models =
        Flags.Words("--model", "ID,...", "The models whose fits price the book, the preferred first. Default: each instrument's only one.");
    private readonly Option<double?> _confidence = Flags.Number("--confidence", "Default: 0.99.");
    private readonly Option<double?> _horizon = Flags.Parsed("--horizon", "DAYS", $"In {HorizonForms}. Default: 1.", HorizonForms, DaysOf);
    private readonly Option<RiskMethod?> _method = Flags.Choice<RiskMethod>("--method", "Which scenarios to reprice. Default: screened.");
    private readonly Option<RiskEstimator?> _estimator = Flags.Choice<RiskEstimator>("--estimator", "Default: control-variate.");
    private readonly Option<int?> _scenarios = Flags.Integer("--scenarios", "Scenarios to draw. Default: 10000.");
    private readonly Option<int?> _audit =
        Flags.Integer(
            "--audit", "Scenarios repriced at random to check the screen; 0 for none. Default: 1% of them, at least 30.", minimum: 0);
    private readonly Option<double?> _bump = Flags.Number("--bump", "The move that gives the Greeks, in standard deviations. Default: 2.");
    private readonly Option<string?> _trade = Flags.Word("--trade", "FILE", "Further positions, whose marginal risk is wanted.");
    private readonly Option<double?> _rate = Flags.Number("--rate", "The rate, a decimal a year. Default: the fit's curve, else 0.");
    private readonly Option<double?> _dividend = Flags.Number("--dividend", "The dividend yield. Default: the fit's curve, else 0.");
    private readonly Option<DateOnly?> _date =
        Flags.Date("--valuation-date", "Where a dated maturity starts. Default: the latest spot's day, else today.");
    private readonly Option<string[]> _histories =
        new("--history") { Description = "Closes for the covariance and the spots, in place of the fits' own.", HelpName = "FILE" };
    private readonly Option<DateOnly?> _from = Flags.Date("--from", "The first day of the covariance. Default: that of the fits.");
    private readonly Option<DateOnly?> _to = Flags.Date("--to", "The last day of the covariance. Default: that of the fits.");
    private readonly Option<double?> _decay =
        Flags.Number("--decay", "Weighs each return this much of the next, such as 0.94. Default: 1.");
    private readonly Option<string?> _covariance = Flags.Word("--covariance", "FILE", "In place of histories: the yearly covariance.");
    private readonly Option<double?> _correlation =
        Flags.Number("--correlation", "In place of histories: one correlation, with the volatilities of the rows or of the fits.");
    private readonly Option<int?> _components = Flags.Integer("--components", "Keep only this many principal components.");

    public static Command Build(Terminal terminal) => new RiskCommand().Create(terminal);

    // A bare fraction could be meant as years, like a maturity, or as part of a day.
    private static double? DaysOf(string text) => text.Trim().ToLowerInvariant() switch
    {
        [.. var number, 'd'] => Text.ToNumber(number),
        var number => Text.ToNumber(number) is { } days && double.IsInteger(days) ? days : null,
    };

    private Command Create(Terminal terminal) => Commands.Create(
        "risk",
        terminal,
        _common,
        [
            _positions, _models, _confidence, _horizon, _method, _estimator, _scenarios, _audit, _bump, _trade, _rate, _dividend, _date,
            _histories, _from, _to, _decay, _covariance, _correlation, _components, _paths, .. _curve.All, .. _common.Reading.ForData,
            _common.Set, _common.Seed, .. _common.ForJob,
        ],
        session => session.RunAsync(RequestOf(session)));

    private RiskRequest RequestOf(Session session)
    {
        IReadOnlyList<Position> Read(string path) => session.ReadTable(path, table => PositionFile.Read(table));
        var usual = new RiskRequest(Read(session.Get(_positions)!));
        return usual with
        {
            Trade = session.Get(_trade) is { } trade ? Read(trade) : [],
            Models = session.Get(_models) ?? [],
            Settings = _common.SettingsOf(session.Parsed).With(session, _paths),
            Rate = session.Get(_rate),
            Dividend = session.Get(_dividend),
            Curve = _curve.Of(session),
            ValuationDate = session.Get(_date),
            Histories = [.. session.ReadInstruments(session.Get(_histories) ?? [], instrument: null).Select(HistorySource.Of)],
            From = session.Get(_from),
            To = session.Get(_to),
            Decay = session.Get(_decay) ?? usual.Decay,
            Covariance = session.Get(_covariance) is { } matrix ? session.ReadTable(matrix, MatrixFiles.ReadCovariance) : null,
            Correlation = session.Get(_correlation),
            Components = session.Get(_components),
            Horizon = session.Get(_horizon) ?? usual.Horizon,
            Confidence = session.Get(_confidence) ?? usual.Confidence,
            Method = session.Get(_method) ?? usual.Method,
            Estimator = session.Get(_estimator) ?? usual.Estimator,
            Scenarios = session.Get(_scenarios) ?? usual.Scenarios,
            Audit = session.Get(_audit),
            Bump = session.Get(_bump) ?? usual.Bump,
            Seed = _common.SeedOf(session.Parsed),
        };
    }
}
