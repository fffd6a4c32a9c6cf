using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>
/// dX = (am1 / X + a0 + a1 X + a2 X^2) dt + sigma X^1.5 dW (eq. 26), which reverts only near the ends of its range.
/// A cubic term and another exponent may be given, as for the double well of eq. 28.
/// </summary>
internal sealed class NonlinearDriftModel : ShortRateModel
{
    private const double StandardRho = 1.5;
    private const string Cubic = "a3";
    private const string Rho = "rho";

    private static readonly (string Name, int Power)[] Terms = [("am1", -1), ("a0", 0), ("a1", 1), ("a2", 2)];

    public override string Id => "nonlinear-drift";

    public override string Summary => "A short rate that reverts only when it is very high or very low";

    public override IReadOnlyList<ParameterInfo> Parameters =>
    [
        .. Terms.Select(term => new ParameterInfo(term.Name, $"rate^{1 - term.Power} a year", $"The drift's factor of rate^{term.Power}.")),
        Sigma,
        new(Cubic, "rate^-2 a year", "The drift's factor of rate^3. It is 0 unless it is given."),
        new(Rho, "", "The power of the rate in its volatility. It is 1.5 unless it is given.") { Minimum = 0, Maximum = 3 },
    ];

    public override IEnumerable<(ShortRateModel Model, Nesting Nesting)> SpecialCases => [(new InverseCirModel(), Nesting.Interior)];

    protected override bool HasExactDensity => false;

    // A unit of each coordinate moves a typical rate by its own size in a year.
    public override IReadOnlyList<Unknown> Unknowns(RateHistory history) =>
    [
        .. from term in Terms
           let scale = Math.Pow(history.Level, 1 - term.Power)
           select new Unknown(term.Name, -1e6 * scale, 1e6 * scale) { Scale = scale },
        SigmaRange,
    ];

    public override Dictionary<string, double> Guess(
        RateHistory history, IReadOnlyDictionary<string, double> pinned, double strength, double exponent)
    {
        var free = Array.FindAll(Terms, term => !pinned.ContainsKey(term.Name)) is [_, ..] some ? some : Terms[1..];
        var euler = EulerRegression.Of(history, pinned.GetValueOrDefault(Rho, StandardRho), [.. free.Select(term => term.Power)]);
        return new(free.Zip(euler.Drift, (term, factor) => KeyValuePair.Create(term.Name, strength * factor)))
        {
            [Sigma.Name] = euler.Sigma,
        };
    }

    public override RateDiffusion DiffusionOf(Func<string, double?> find) => new(
        PowerSum.Of(Terms[0].Power, [.. Terms.Select(term => Require(find, term.Name)), find(Cubic) ?? 0]),
        Require(find, Sigma.Name),
        find(Rho) ?? StandardRho);

    protected override IEnumerable<string> Doubts(Func<string, double?> find) =>
        find(Terms[0].Name) < 0 || (find(Terms[^1].Name) > 0 && !(find(Cubic) < 0))
            ? ["With am1 under 0 or a2 over 0, the drift does not pull extreme rates back. Do not forecast far ahead with this fit."]
            : [];
}
