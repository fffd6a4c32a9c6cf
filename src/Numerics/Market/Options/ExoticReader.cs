using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>Checks a contract's <see cref="ExoticTerms"/>, and turns them into an <see cref="Exotic"/>.</summary>
/// <param name="name">The contract, for a message: "Contract 3".</param>
/// <param name="yearsTo">Counts a maturity from the valuation date.</param>
internal sealed class ExoticReader(Contract contract, ExoticTerms terms, string name, double spot, Func<Maturity, double> yearsTo)
{
    private const int MostDates = 10_000;

    // A larger strike is a price that was meant to be a share.
    private const double LargestStrikeShare = 10;

    // About 30 seconds: times that differ by less are one date, rounded in two ways.
    private const double SameDate = 1e-6;

    private ContractKind Kind => Exotic.KindOf(terms.Payoff);

    private string Family => terms.Payoff == PayoffKind.Vanilla ? Json.NameOf(contract.Exercise) : Json.NameOf(terms.Payoff);

    /// <summary>Null for a plain European or American option.</summary>
    /// <exception cref="InputException">A term is missing, out of its range, or of no use to this payoff.</exception>
    public Exotic? Read()
    {
        var isPlain = terms.Payoff == PayoffKind.Vanilla && contract.Exercise != ExerciseStyle.Bermudan;
        RefuseStrayTerms(isPlain);
        if (isPlain)
        {
            return null;
        }

        Require(Kind == ContractKind.Bermudan || contract.Exercise == ExerciseStyle.European, "can only be exercised at maturity");
        Require(contract.Maturity > 0, "needs a maturity after the valuation date");
        var exotic = new Exotic(terms.Payoff) { Dates = ReadDates() };
        return Kind switch
        {
            ContractKind.Bermudan => exotic.Dates is null ? throw Fault("needs its exercise dates: give 'dates' or 'every'") : exotic,
            ContractKind.Barrier => exotic with { Barrier = Positive(terms.Barrier, "barrier") },
            ContractKind.ForwardStart => exotic with { Dates = new([ReadStart()]) },
            ContractKind.Asian => WithAverage(exotic),
            ContractKind.Lookback => exotic with { SoFar = ReadExtreme() },
            ContractKind.Passport => exotic with { SoFar = ReadAccount() },
            _ => exotic,
        };
    }

    private void RefuseStrayTerms(bool isPlain)
    {
        var hasDates = !isPlain && Kind is ContractKind.Bermudan or ContractKind.Barrier or ContractKind.Asian or ContractKind.Lookback;
        (string Name, bool IsGiven, bool IsUsed)[] uses =
        [
            ("barrier", terms.Barrier is not null, Kind == ContractKind.Barrier),
            ("dates", terms.Dates is not null, hasDates),
            ("every", terms.Every is not null, hasDates),
            ("start", terms.Start is not null, Kind == ContractKind.ForwardStart),
            ("elapsed", terms.Elapsed is not null, Kind == ContractKind.Asian),
            ("average", terms.Average is not null, Kind == ContractKind.Asian),
            ("extreme", terms.Extreme is not null, Kind == ContractKind.Lookback),
            ("account", terms.Account is not null, Kind == ContractKind.Passport),
        ];
        if (Array.Find(uses, use => use.IsGiven && !use.IsUsed).Name is { } stray)
        {
            throw Fault($"has no use for '{stray}'. Check its payoff and exercise");
        }
    }

    private Schedule? ReadDates()
    {
        Require(terms.Dates is null || terms.Every is null, "takes 'dates' or 'every', not both");
        if ((terms.Every is { } gap ? Regular(gap) : terms.Dates?.Select(WithinLife).ToList()) is not { } times)
        {
            return null;
        }

        Require(times.Count is > 0 and <= MostDates, $"takes 1 to {MostDates} dates, but has {times.Count}");
        double[] last = Kind is ContractKind.Bermudan or ContractKind.Lookback ? [contract.Maturity] : [];
        return new Schedule([.. times.Concat(last).Distinct().Order()]);
    }

    private List<double> Regular(Maturity every)
    {
        Require(every.Date is null && yearsTo(every) > 0, $"needs a positive length of time for 'every', such as 30d, but has {every}");
        var gap = yearsTo(every);
        var count = Math.Max(Math.Ceiling((contract.Maturity - SameDate) / gap), 1);
        Require(count <= MostDates, $"takes 1 to {MostDates} dates, but has {count:G6}");
        return [.. Enumerable.Range(0, (int)count).Select(back => contract.Maturity - (back * gap))];
    }

    private double WithinLife(Maturity date)
    {
        var years = yearsTo(date);
        Require(years > 0 && years <= contract.Maturity + SameDate, $"has the date {date}, which is not between today and its maturity");
        return years > contract.Maturity - SameDate ? contract.Maturity : years;
    }

    private double ReadStart()
    {
        var start = WithinLife(terms.Start ?? throw Fault("needs the date on which it is struck: give 'start'"));
        Require(start < contract.Maturity, "must start before its maturity");
        Require(
            contract.Strike <= LargestStrikeShare,
            $"takes as its strike a share of the price at the start, such as 1 or 1.05, but has {Text.Of(contract.Strike)}");
        return start;
    }

    private Exotic WithAverage(Exotic exotic)
    {
        if (terms is { Elapsed: null, Average: null })
        {
            return exotic;
        }

        var given = terms.Elapsed ?? throw Fault("has an average so far, so it needs the time that this covers: give 'elapsed'");
        var elapsed = given.Date is null ? yearsTo(given) : -yearsTo(given);
        Require(elapsed >= 0 && double.IsFinite(elapsed), $"needs a length of time or a past date for 'elapsed', but has {given}");
        return exotic with { FixedShare = elapsed / (elapsed + contract.Maturity), SoFar = Positive(terms.Average, "average") };
    }

    private double ReadExtreme()
    {
        var extreme = Positive(terms.Extreme ?? spot, "extreme");
        var watchesHighest = (contract with { Exotic = new(terms.Payoff) }).WatchesHighest;
        var isDiscrete = terms.Dates is not null || terms.Every is not null;
        Require(
            isDiscrete || (watchesHighest ? extreme >= spot : extreme <= spot),
            $"has seen the spot, {spot:G8}, so its {(watchesHighest ? "highest" : "lowest")} price cannot be {extreme:G8}");
        return extreme;
    }

    private double ReadAccount()
    {
        Require(contract is { Strike: 0, Type: OptionType.Call }, "is a call on its account, and takes no strike");
        Require(double.IsFinite(terms.Account ?? 0), "needs a finite account");
        return terms.Account ?? 0;
    }

    private double Positive(double? value, string term) => value is { } given
        ? given > 0 && double.IsFinite(given) ? given : throw Fault($"needs a positive '{term}', but has {Text.Of(given)}")
        : throw Fault($"needs '{term}'");

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw Fault(otherwise);
        }
    }

    private InputException Fault(string what) => new($"{name} ({Family}) {what}.");
}
