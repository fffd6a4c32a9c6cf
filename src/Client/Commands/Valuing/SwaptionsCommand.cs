using System.CommandLine;
using CalGrid.Client.Files.Histories;
using CalGrid.Client.Files.Rates;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid swaptions</c>.</summary>
internal sealed class SwaptionsCommand
{
    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "A batch with columns type, exercise, expiry, tenor, strike, notional and name.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string[]> _expiries = Flags.Words("--expiry", "T,...", "Expiries, in years or as 3m and 10y.");
    private readonly Option<string[]> _tenors = Flags.Words("--tenor", "T,...", "Lengths of the swap or the cap, likewise.");
    private readonly Option<double[]> _strikes = Flags.Numbers("--strike", "Fixed rates, as decimals. Default: at the money.");
    private readonly Option<RateOptionType?> _type = Flags.Choice<RateOptionType>("--type", "Default: payer.");
    private readonly Option<SwaptionExercise?> _exercise = Flags.Choice<SwaptionExercise>("--exercise", "Default: european.");
    private readonly Option<double?> _notional = Flags.Number("--notional", "What prices are for. Default: 1.");
    private readonly Option<bool> _greeks = Flags.Switch("--greeks", "Add delta, gamma and vega, which takes five times as long.");

    public static Command Build(Terminal terminal) => new SwaptionsCommand().Create(terminal);

    private static double YearsOf(string text) =>
        Text.ToNumber(text) ?? Tenors.Years(text) ?? throw new InputException($"A time is years, or as 3m and 10y, but is '{text}'.");

    private Command Create(Terminal terminal)
    {
        var common = new CommonOptions();
        var model = new CurveModelOptions(common);
        return Commands.Create(
            "swaptions",
            terminal,
            common,
            [_file, _expiries, _tenors, _strikes, _type, _exercise, _notional, _greeks, .. model.All],
            session => session.RunAsync(model.Complete(session, new SwaptionsRequest(DealsOf(session)) { Greeks = session.Get(_greeks) })));
    }

    private IReadOnlyList<RateDeal> DealsOf(Session session)
    {
        var defaults = new RateDeal(0)
        {
            Type = session.Get(_type) ?? RateOptionType.Payer,
            Exercise = session.Get(_exercise) ?? SwaptionExercise.European,
            Notional = session.Get(_notional) ?? 1,
        };
        return (session.Get(_file), session.Get(_expiries) ?? [], session.Get(_tenors) ?? [], session.Get(_strikes) ?? []) switch
        {
            ({ } file, [], [], []) => session.Announce(DealFile.ReadDeals(session.CheckInput(file), session.ReadOptions, defaults)),
            (null, [_, ..], [], _) when defaults.Type is not (RateOptionType.Caplet or RateOptionType.Floorlet) =>
                throw new InputException($"A {Json.NameOf(defaults.Type)} needs a --tenor: the years of its payments."),
            (null, [_, ..] expiries, var tenors, var strikes) =>
            [
                .. from expiry in expiries.Select(YearsOf)
                   from tenor in tenors.Select(text => (double?)YearsOf(text)).DefaultIfEmpty()
                   from strike in strikes.Cast<double?>().DefaultIfEmpty()
                   select defaults with { Expiry = expiry, Tenor = tenor, Strike = strike },
            ],
            _ => throw new InputException("Say what to price, either with --expiry, --tenor and --strike, or with a FILE of deals."),
        };
    }
}
