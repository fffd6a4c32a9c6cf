using System.CommandLine;
using CalGrid.Client.Files.Books;
using CalGrid.Client.Files.Chains;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Analytics.Hedging;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid hedge</c>.</summary>
internal sealed class HedgeCommand
{
    private readonly CommonOptions _common = new();
    private readonly CurveOptions _curve = new();
    private readonly Argument<string?> _book = new("BOOK.csv")
    {
        Description = "In place of --strike: the options that are written, with columns strike, maturity, type and quantity.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double[]> _strikes = Flags.Numbers("--strike", "The strike of each option of the book.");
    private readonly Option<string?> _maturity = Flags.Word("--maturity", "T", $"Their one maturity: {Maturity.Forms}.");
    private readonly Option<string[]> _types =
        Flags.Words("--type", "call|put,...", "One for all the strikes, or one each. Default: call.");
    private readonly Option<double[]> _quantities =
        Flags.Numbers("--quantity", "How many of each are written; negative if bought. Default: 1.");
    private readonly Option<string?> _instrument =
        Flags.Word("--instrument", "ID", "Take spot, history and paths from this instrument's fit.");
    private readonly Option<string?> _model = Flags.Word("--model", "ID", "The model. Default: the instrument's only one.");
    private readonly Option<int?> _version = Flags.Integer("--version", "The fit's version. Default: the current one.");
    private readonly Option<string?> _history =
        Flags.Word("--history", "FILE", "Closes for spot, volatility, drift and noise. Without --model, --instrument picks its symbol.");
    private readonly Option<DateOnly?> _from = Flags.Date("--from", "The first day of history to use.");
    private readonly Option<DateOnly?> _to = Flags.Date("--to", "The last day of history to use.");
    private readonly Option<double?> _spot = Flags.Number("--spot", "The underlying's price. Default: the history's or the fit's.");
    private readonly Option<double?> _rate = Flags.Number("--rate", "The rate, a decimal a year. Default: the fit's curve, else 0.");
    private readonly Option<double?> _dividend = Flags.Number("--dividend", "The dividend yield. Default: the fit's curve, else 0.");
    private readonly Option<DateOnly?> _date =
        Flags.Date("--valuation-date", "Where a dated maturity starts. Default: the spot's day, else today.");
    private readonly Option<double?> _volatility =
        Flags.Number("--volatility", "The volatility to hedge at. Default: the history's or the model's.");
    private readonly Option<double?> _drift =
        Flags.Number("--drift", "The real-world drift, a year. Default: the history's, else the carry.");
    private readonly Option<double?> _reversion =
        Flags.Number("--reversion", "The yearly speed at which the log price returns to its trend.");
    private readonly Option<double?> _level = Flags.Number("--level", "The trend's level today, as a log price. Default: the spot's.");
    private readonly Option<bool> _estimateReversion =
        Flags.Switch("--estimate-reversion", "Take reversion, level and drift from the history.");
    private readonly Option<int[]> _hedges = Flags.Integers("--hedges", "Numbers of equally spaced hedges. Default: one a trading day.");
    private readonly Option<double?> _targetRmse = Flags.Number("--target-rmse", "Find the hedges that leave this root-mean-square error.");
    private readonly Option<double[]> _quantiles = Flags.Numbers("--quantiles", "Probabilities. Default: 0.01,0.05,0.5,0.95,0.99.");
    private readonly Option<double[]> _safety =
        Flags.Numbers("--safety", "Multiples of the margin against random volatility. Default: 0,1,2,4.");
    private readonly Option<double?> _targetSuccess =
        Flags.Number("--target-success", "Find the multiple that ends without a loss this often.");
    private readonly Option<double?> _noise = Flags.Number("--noise", "The volatility noise. Default: estimated from the history.");
    private readonly Option<int?> _lags = Flags.Integer("--lags", "The window of that estimate. Default: 40.");
    private readonly Option<double[]> _losses =
        Flags.Numbers("--losses", "Losses of the stop-loss hedge whose probability of being exceeded is wanted.");
    private readonly Option<HedgeDynamics?> _dynamics =
        Flags.Choice<HedgeDynamics>("--dynamics", "The paths. Default: a random volatility if given, else the model, else lognormal.");
    private readonly Option<double[]> _twoState =
        Flags.Numbers("--two-state", "A switching volatility: low, high, and the yearly rates of leaving each.");
    private readonly Option<double[]> _expOu = Flags.Numbers("--exp-ou", "A reverting log volatility: its mean, speed and size.");
    private readonly Option<int?> _paths =
        Flags.Integer("--paths", "Paths to simulate; 0 for none. Default: 100000, or fewer if long.", minimum: 0);

    public static Command Build(Terminal terminal) => new HedgeCommand().Create(terminal);

    private static IReadOnlyList<T> Or<T>(T[]? given, IReadOnlyList<T> usual) => given is [_, ..] ? given : usual;

    private static OptionType TypeOf(string word) => OptionColumns.TypeOf(word) ?? throw new InputException(
        $"--type takes call or put, but was given '{word}'. A payoff that jumps, as a digital's does, has an infinite granularity.");

    private static WrittenOption Written(Position row) => row switch
    {
        { Exercise: not ExerciseStyle.European } => throw new InputException($"{row.Label}: only European options can be hedged."),
        { Type: not PositionType.Underlying, Strike: { } strike, Maturity: { } maturity } => new WrittenOption(strike, maturity)
        {
            Type = row.Type == PositionType.Put ? OptionType.Put : OptionType.Call,
            Quantity = row.Quantity,
            Label = row.Label,
        },
        _ => throw new InputException($"{row.Label}: a hedged book holds only options, each with a strike and a maturity."),
    };

    // What the rows of a book say about its market must be the same in all that say it.
    private static T? Common<T>(IReadOnlyList<Position> rows, string what, Func<Position, T?> value) =>
        rows.Where(row => value(row) is not (null or "")).DistinctBy(value).ToList() switch
        {
            [] => default,
            [var only] => value(only),
            [var first, var second, ..] => throw new InputException(
                $"{second.Label}: a hedged book has one {what}, but this is {value(second)} and an earlier one is {value(first)}."),
        };

    private Command Create(Terminal terminal) => Commands.Create(
        "hedge",
        terminal,
        _common,
        [
            _book, _strikes, _maturity, _types, _quantities, _instrument, _model, _version, _history, _from, _to, _spot, _rate, _dividend,
            _date, _volatility, _drift, _reversion, _level, _estimateReversion, _hedges, _targetRmse, _quantiles, _safety, _targetSuccess,
            _noise, _lags, _losses, _dynamics, _twoState, _expOu, _paths, .. _curve.All, .. _common.Reading.ForData, .. _common.ForModels,
        ],
        session => session.RunAsync(WithStudy(RequestOf(session), session)));

    private HedgeRequest RequestOf(Session session)
    {
        var rows = session.Get(_book) is { } path ? session.ReadTable(path, table => PositionFile.Read(table, isWritten: true)) : [];
        var (named, fitted) = (Common(rows, "instrument", row => row.Instrument), Common(rows, "model", row => row.Model));
        var (instrument, model) = (session.Get(_instrument) ?? named, fitted ?? session.Get(_model));
        if (named is not null && named != instrument)
        {
            throw new InputException($"The book is on '{named}', but --instrument is '{instrument}'.");
        }

        var history = session.Get(_history) is { } file ? HistoryOf(session.ReadInstruments([file], instrument), file) : null;
        var (spot, volatility) = (
            Common(rows, "spot", row => row.Spot) ?? session.Get(_spot),
            Common(rows, "volatility", row => row.Volatility) ?? session.Get(_volatility));
        var needsNoFit =
            model is null && (history is not null || (session.Get(_instrument) is null && spot is not null && volatility is not null));
        var settings = _common.SettingsOf(session.Parsed).With(session, _paths);
        return new HedgeRequest(OptionsOf(session, rows))
        {
            Instrument = needsNoFit ? null : instrument,
            Model = model,
            Version = Common(rows, "version", row => row.Version) ?? session.Get(_version),
            Paths = settings.Take("paths"),
            Settings = settings,
            Parameters = _common.ParametersOf(session.Parsed),
            History = history,
            From = session.Get(_from),
            To = session.Get(_to),
            Spot = spot,
            Rate = Common(rows, "rate", row => row.Rate) ?? session.Get(_rate),
            Dividend = Common(rows, "dividend yield", row => row.Dividend) ?? session.Get(_dividend),
            Curve = _curve.Of(session),
            ValuationDate = session.Get(_date),
            Volatility = volatility,
        };
    }

    private static HistorySource HistoryOf(IReadOnlyList<InstrumentData> read, string file) => read is [var only]
        ? HistorySource.Of(only)
        : throw new InputException($"{file} holds several symbols. Pick one with --instrument.");

    private HedgeRequest WithStudy(HedgeRequest request, Session session) => request with
    {
        Drift = session.Get(_drift),
        Reversion = session.Get(_reversion),
        Level = session.Get(_level),
        EstimateReversion = session.Get(_estimateReversion),
        Hedges = session.Get(_hedges) ?? [],
        TargetRmse = session.Get(_targetRmse),
        Quantiles = Or(session.Get(_quantiles), request.Quantiles),
        Safety = Or(session.Get(_safety), request.Safety),
        TargetSuccess = session.Get(_targetSuccess),
        Noise = session.Get(_noise),
        Lags = session.Get(_lags) ?? request.Lags,
        Losses = session.Get(_losses) ?? [],
        Dynamics = session.Get(_dynamics),
        TwoState = session.Get(_twoState) switch
        {
            null or [] => null,
            [var low, var high, var leaveLow, var leaveHigh] => new TwoStateVolatility(low, high, leaveLow, leaveHigh),
            _ => throw new InputException("--two-state takes four numbers: the low and the high volatility, and the rate of leaving each."),
        },
        ExpOu = session.Get(_expOu) switch
        {
            null or [] => null,
            [var mean, var speed, var size] => new ExpOuVolatility(mean, speed, size),
            _ => throw new InputException("--exp-ou takes three numbers: the mean of the log volatility, its speed and its size."),
        },
        Seed = _common.SeedOf(session.Parsed),
    };

    private List<WrittenOption> OptionsOf(Session session, IReadOnlyList<Position> rows)
    {
        var (strikes, maturity) =
            (session.Get(_strikes) ?? [], session.Get(_maturity) is { } text ? Maturity.Parse(text) : (Maturity?)null);
        var (types, quantities) = (Array.ConvertAll(session.Get(_types) ?? [], TypeOf), session.Get(_quantities) ?? []);
        if (rows.Count > 0 && strikes.Length + types.Length + quantities.Length == 0)
        {
            return [.. rows.Select(row => Written(row with { Maturity = row.Maturity ?? maturity }))];
        }

        if (rows.Count > 0 || strikes.Length == 0 || maturity is null)
        {
            throw new InputException("Say what is hedged, either with both --strike and --maturity, or with a BOOK.csv.");
        }

        T Item<T>(T[] values, T usual, int index, Option option) => values.Length == 0 ? usual
            : values.Length == 1 || values.Length == strikes.Length ? values[index % values.Length]
            : throw new InputException(
                $"{option.Name} takes one value, or one for each of the {strikes.Length} strikes, but has {values.Length}.");
        return
        [
            .. strikes.Select((strike, index) => new WrittenOption(strike, maturity.Value)
            {
                Type = Item(types, OptionType.Call, index, _types),
                Quantity = Item(quantities, 1, index, _quantities),
            }),
        ];
    }
}
