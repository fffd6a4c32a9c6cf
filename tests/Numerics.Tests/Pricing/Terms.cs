using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Pricing;

/// <summary>Short ways to write contracts.</summary>
internal static class Terms
{
    public static OptionTerms Call(double strike, double maturity) => new(strike, maturity);

    public static OptionTerms Put(double strike, double maturity) => new(strike, maturity) { Type = OptionType.Put };

    public static OptionTerms Paying(this OptionTerms terms, PayoffKind payoff, double? barrier = null) =>
        terms with { Exotic = new() { Payoff = payoff, Barrier = barrier } };

    public static OptionTerms With(this OptionTerms terms, Func<ExoticTerms, ExoticTerms> change) =>
        terms with { Exotic = change(terms.Exotic ?? new()) };

    public static OptionTerms Every(this OptionTerms terms, double years) => terms.With(exotic => exotic with { Every = years });

    public static OptionTerms StartingAt(this OptionTerms terms, double start) =>
        terms with { Exotic = new() { Payoff = PayoffKind.ForwardStart, Start = start } };

    public static OptionTerms Bermudan(this OptionTerms terms, double every) =>
        terms.Every(every) with
        {
            Exercise = ExerciseStyle.Bermudan,
        };
}
