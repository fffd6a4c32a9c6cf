using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Checks the contracts of a request, and counts their times in years.</summary>
/// <param name="today">The valuation date, if one is known.</param>
internal sealed class ContractReader(DateOnly? today, double secondsPerYear, double spot)
{
    /// <exception cref="InputException">The contract is wrong; the message gives its number.</exception>
    public Contract Read(OptionTerms? terms, int index)
    {
        var needsNoStrike = terms is { Strike: 0, Exotic.Payoff: PayoffKind.Lookback or PayoffKind.Passport };
        if (terms is null || !(needsNoStrike || (terms.Strike > 0 && double.IsFinite(terms.Strike))))
        {
            throw new InputException(
                $"The strike of contract {index + 1} must be a positive number, but is {Text.Of(terms?.Strike ?? double.NaN)}.");
        }

        var years = YearsTo(terms.Maturity);
        if (!(years >= 0 && double.IsFinite(years)))
        {
            throw new InputException(terms.Maturity.Date is null
                ? $"The maturity of contract {index + 1} must be finite and not negative, but is {terms.Maturity}."
                : $"Contract {index + 1} expired on {terms.Maturity}, before the --valuation-date of {Text.Of(today!.Value)}.");
        }

        var contract = new Contract(terms.Strike, years, terms.Type, terms.Exercise);
        return terms is { Exotic: null, Exercise: not ExerciseStyle.Bermudan }
            ? contract
            : contract with { Exotic = new ExoticReader(contract, terms.Exotic ?? new(), $"Contract {index + 1}", spot, YearsTo).Read() };
    }

    private double YearsTo(Maturity maturity) => maturity.Date is not null && today is null
        ? throw new InputException($"The fit has no date to count the maturity {maturity} from. Give --valuation-date, or years.")
        : maturity.InYears(today, secondsPerYear);
}
