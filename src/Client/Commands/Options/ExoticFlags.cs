using System.CommandLine;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Commands;

/// <summary>The options that give a contract its <see cref="ExoticTerms"/>.</summary>
internal sealed class ExoticFlags
{
    private readonly Option<PayoffKind?> _payoff = Flags.Choice<PayoffKind>("--payoff", "Default: vanilla.", "KIND");
    private readonly Option<double?> _barrier = Flags.Number("--barrier", "The level that knocks the option in or out.");
    private readonly Option<string[]> _dates = Flags.Words(
        "--dates",
        "T,...",
        "Dates of exercise, watching or fixing. Default: continuous.");
    private readonly Option<Maturity?> _every = Time("--every", "In place of --dates: their gap, counted back from the maturity.");
    private readonly Option<Maturity?> _start = Time("--start", "When a forward start is struck, at --strike times the price.");
    private readonly Option<Maturity?> _elapsed = Time("--elapsed", "How long an Asian option has been averaging.");
    private readonly Option<double?> _average = Flags.Number("--average", "An Asian option's average so far.");
    private readonly Option<double?> _extreme = Flags.Number(
        "--extreme",
        "A lookback's highest or lowest price so far. Default: the spot.");
    private readonly Option<double?> _account = Flags.Number("--account", "A passport option's account. Default: 0.");

    public IEnumerable<Option> All => [_payoff, _barrier, _dates, _every, _start, _elapsed, _average, _extreme, _account];

    /// <summary>Null if none is given.</summary>
    public ExoticTerms? Read(Session session) => new ExoticTerms
    {
        Payoff = session.Get(_payoff) ?? PayoffKind.Vanilla,
        Barrier = session.Get(_barrier),
        Dates = session.Get(_dates) is [_, ..] dates ? [.. dates.Select(Maturity.Parse)] : null,
        Every = session.Get(_every),
        Start = session.Get(_start),
        Elapsed = session.Get(_elapsed),
        Average = session.Get(_average),
        Extreme = session.Get(_extreme),
        Account = session.Get(_account),
    }.OrNull();

    private static Option<Maturity?> Time(string name, string help) => Flags.Parsed(name, "T", help, Maturity.Forms, Maturity.Find);
}
