using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid price</c>.</summary>
internal sealed class PriceCommand
{
    private readonly CommonOptions _common = new();
    private readonly Option<string[]> _models = Flags.Words("--model", "ID,...", "The models to price with.", required: true);
    private readonly Option<string?> _instrument = Flags.Word(
        "--instrument", "ID", "Take parameters and market from this instrument's fit.");
    private readonly Option<int?> _version = Flags.Integer("--version", "The fit's version. Default: the current one.");
    private readonly Option<double[]> _strikes = Flags.Numbers("--strike", "Strikes; each is priced at each maturity.");
    private readonly Option<string[]> _maturities = Flags.Words("--maturity", "T,...", $"Maturities: {Maturity.Forms}.");
    private readonly Option<OptionType?> _type = Flags.Choice<OptionType>("--type", "Default: call.");
    private readonly Option<ExerciseStyle?> _exercise = Flags.Choice<ExerciseStyle>("--exercise", "Default: european.");
    private readonly Option<string?> _contracts = Flags.Word(
        "--contracts", "FILE", "A batch with columns strike, maturity, type, exercise, payoff and so on.");
    private readonly Option<double?> _spot = Flags.Number("--spot", "The underlying's price. Default: the fit's.");
    private readonly Option<double?> _rate = Flags.Number("--rate", "The rate, a decimal a year. Default: the fit's curve, else 0.");
    private readonly Option<double?> _dividend = Flags.Number("--dividend", "The dividend yield. Default: the fit's curve, else 0.");
    private readonly Option<DateOnly?> _date = Flags.Date(
        "--valuation-date", "Where a dated maturity starts. Default: the fit's day, else today.");
    private readonly Option<bool> _density = Flags.Switch("--density", "Add each maturity's state-price density.");
    private readonly Option<bool> _bounds = Flags.Switch("--bounds", "Add the bounds that the fit's quotes set in any model.");
    private readonly Option<int?> _paths = SettingShorthand.Paths();
    private readonly CurveOptions _curve = new();
    private readonly ExoticFlags _exotic = new();

    public static Command Build(Terminal terminal) => new PriceCommand().Create(terminal);

    private static List<OptionTerms> Grid(double[] strikes, string[] maturities, OptionTerms terms)
    {
        var contracts = new List<OptionTerms>();
        foreach (var maturity in maturities)
        {
            foreach (var strike in strikes)
            {
                contracts.Add(terms with { Strike = strike, Maturity = Maturity.Parse(maturity) });
            }
        }

        return contracts;
    }

    private Command Create(Terminal terminal) => Commands.Create(
        "price",
        terminal,
        _common,
        [
            _models, _instrument, _version, _strikes, _maturities, _type, _exercise, _contracts, _spot, _rate, _dividend, _date, _density,
            _bounds, _paths, .. _curve.All, .. _exotic.All, .. _common.Reading.ForContracts, .. _common.ForModels,
        ],
        session => session.RunAsync(RequestOf(session)));

    private PriceRequest RequestOf(Session session)
    {
        var models = session.Get(_models)!;
        return new PriceRequest(models, ContractsOf(session))
        {
            Instrument = session.Get(_instrument),
            Versions = session.Get(_version) is { } version ? models.Distinct().ToDictionary(model => model, _ => version) : [],
            Settings = _common.SettingsOf(session.Parsed).With(session, _paths),
            Parameters = _common.ParametersOf(session.Parsed),
            Spot = session.Get(_spot),
            Rate = session.Get(_rate),
            Curve = _curve.Of(session),
            Dividend = session.Get(_dividend),
            ValuationDate = session.Get(_date),
            Density = session.Get(_density),
            Bounds = session.Get(_bounds),
            Seed = _common.SeedOf(session.Parsed),
        };
    }

    private IReadOnlyList<OptionTerms> ContractsOf(Session session)
    {
        var (type, exercise) = (session.Get(_type) ?? OptionType.Call, session.Get(_exercise) ?? ExerciseStyle.European);
        if (session.Get(_contracts) is null && _common.Reading.FirstGiven(session.Parsed) is { } idle)
        {
            throw new InputException($"{idle} says how to read the file of --contracts, and none is given. Use --strike and --maturity.");
        }

        var exotic = _exotic.Read(session);
        double[] standard = exotic?.StandardStrike is { } own && session.Get(_contracts) is null ? [own] : [];
        return (session.Get(_contracts), session.Get(_strikes) is [_, ..] given ? given : standard, session.Get(_maturities) ?? []) switch
        {
            ({ } file, [], []) => session.ReadContracts(file, type, exercise, exotic),
            (null, [_, ..] strikes, [_, ..] maturities) =>
                Grid(strikes, maturities, new OptionTerms(0, 0) { Type = type, Exercise = exercise, Exotic = exotic }),
            _ => throw new InputException("Say what to price, either with both --strike and --maturity, or with --contracts FILE."),
        };
    }
}
