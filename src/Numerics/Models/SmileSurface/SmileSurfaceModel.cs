using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tables;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>How well the one smile is met, in volatility.</summary>
/// <param name="DefaultProbability">By the smile's expiry; null for the smile form, which has no default.</param>
internal sealed record SmileReport(int Strikes, double VolatilityRmse, double LargestError, StopReason Stop, double? DefaultProbability);

/// <summary>Carr and Madan, "Determining volatility surfaces and option values from an implied volatility smile".</summary>
internal sealed class SmileSurfaceModel : QuoteModel
{
    // As many strikes as three lognormals have unknowns, and one to spare.
    private const int EnoughStrikes = 8;
    private const double LargestGoodError = 0.01;

    private static readonly double[] ShownShares = [0.25, 0.5, 0.75, 1];

    private static readonly Setting<SmileForm> Form = Setting.Choice(
        "form",
        SmileForm.Smile,
        "Any smile up to its expiry, or the sinh mixture.");
    private static readonly Setting<int> Starts = Setting.Integer(
        "starts",
        6,
        1,
        10_000,
        "Starting points of the least-squares search.");

    private static readonly Setting<int> Components = Setting.Integer(
        "components", 3, 1, SmileParameters.MostComponents, "Lognormals, or sinh atoms; fewer if the smile has too few strikes.");

    public override string Id => "smile-surface";

    public override string Summary => "A whole surface from the smile of one expiry";

    public override IReadOnlyList<ParameterInfo> Parameters =>
        [SmileParameters.Expiry, SmileParameters.Floor, .. SmileParameters.OfFirstComponent];

    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, .. DiffusionRoutes.Kinds];

    protected override IReadOnlyList<Setting> OwnSettings => [Form, Components, Starts, .. MonteCarloSettings.All];

    public override ParameterInfo? FindParameter(string name) => base.FindParameter(name) ?? SmileParameters.FindComponent(name);

    public override IEnumerable<string> Warnings(PricingInput input) =>
        input.Contracts.Where(contract => contract.Exotic is { Kind: not ContractKind.Digital })
            .Select(contract => PricerOf(input).Extrapolation(contract.Maturity)).OfType<string>().Take(1);

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var report = fit.Diagnostics.To<QuoteReport>().Estimation.To<SmileReport>();
        var smile = Table.OfFacts(
            "The fitted smile",
            ("strikes", report.Strikes),
            ("volatility RMSE", report.VolatilityRmse),
            ("largest error", report.LargestError),
            ("default probability", report.DefaultProbability));
        return [EstimateTable(fit), smile with { Note = "The other expiries are forecast from this one." }, .. QuoteTables.Describe(fit)];
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var (market, expiry) = (new ForwardCurve(fit.Spot!.Value, fit.Curve!), fit.Parameters[SmileParameters.Expiry.Name].Number);
        var model = new AnchoredMap(SmileParameters.MapOf(ModelInput.Of(fit)), market.Spot);
        var reach = Math.Exp(2 * model.VolatilityAt(market.Spot) * Math.Sqrt(expiry));
        var levels = MathNet.Numerics.Generate.LinearSpaced(81, market.Spot / reach, market.Spot * reach);
        Trace At(double share)
        {
            var volatilities = new double[levels.Length];
            model.Along(share * expiry, levels, market, volatilities);
            return new Trace($"t = {share * expiry:F2}", TraceStyle.Line, levels, volatilities);
        }

        return base.Plot(fit, data).Prepend(new Chart("Local volatility", "price", "volatility", [.. ShownShares.Select(At)]));
    }

    protected override Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options)
    {
        var (form, smile) = (options.Settings.Get(Form), SmileOf(quotes, options));
        var components = Enumerable
            .Range(1, options.Settings.Get(Components))
            .LastOrDefault(count => SmileFit.Unknowns(form, count) <= smile.Length);
        if (components == 0)
        {
            throw new InputException("The sinh form needs at least two strikes at the smile's expiry.");
        }

        var fit = new SmileFit(
            smile,
            form,
            components,
            options.Pinned.TryGetValue(SmileParameters.Floor.Name, out var floor) ? floor : null);
        return Computation
            .Map(Enumerable.Range(0, options.Settings.Get(Starts)), (start, cancellation) =>
                fit.Search(options.Seed, start, cancellation))
            .Select(searches => FitOf(fit, LeastSquares.Best(searches), form, quotes));
    }

    protected override IPriceBatch Batch(PricingInput input)
    {
        var pricer = PricerOf(input);
        return SliceBatch.WithExotics(pricer, input, part =>
            DiffusionRoutes.For(pricer.Model, part, MapProcess.PathsOf(pricer.Model, part.Market)));
    }

    private static MapPricer PricerOf(PricingInput input) => new(
        new AnchoredMap(SmileParameters.MapOf(ModelInput.Of(input)), input.Fit?.Spot ?? input.Market.Spot),
        input.Market,
        ModelInput.Of(input).Find(SmileParameters.Expiry.Name));

    // By default the longest expiry that has enough strikes, so that as few dates as can be are extrapolated.
    private static MarketQuote[] SmileOf(QuoteSet quotes, CalibrationOptions options)
    {
        string[] pinnable =
            options.Settings.Get(Form) == SmileForm.Sinh
                ? [SmileParameters.Expiry.Name, SmileParameters.Floor.Name]
                : [SmileParameters.Expiry.Name];
        if (options.Pinned.Keys.Except(pinnable).FirstOrDefault() is { } stray)
        {
            throw new InputException($"{stray} cannot be pinned in this form; {string.Join(" and ", pinnable)} can.");
        }

        quotes.RequireTimeValue();
        return options.Pinned.TryGetValue(SmileParameters.Expiry.Name, out var expiry)
            ? quotes.Smiles().MinBy(smile => Math.Abs(smile[0].Contract.Maturity - expiry))!
            : quotes.Smiles().MaxBy(smile => (Math.Min(smile.Length, EnoughStrikes), smile[0].Contract.Maturity))!;
    }

    private static Fit FitOf(SmileFit fit, LeastSquaresResult best, SmileForm form, QuoteSet quotes)
    {
        var parameters = fit.Named(best.Point).ToDictionary(entry => entry.Name, entry => (ParameterValue)entry.Value);
        var (errors, map) = (
            fit.VolatilityErrors(best.Point).ToList(),
            SmileParameters.MapOf(new(parameters, SettingValues.Defaults, null)));
        var report = new SmileReport(
            errors.Count,
            errors.RootMeanSquare(),
            errors.Max(Math.Abs),
            best.Stop,
            form == SmileForm.Sinh ? map.DefaultProbability(0, parameters[SmileParameters.Expiry.Name].Number) : null);
        var advice = form == SmileForm.Sinh
            ? "The sinh form has no skew steeper than the normal model's."
            : $"More components may help, as far as its {Text.Count(errors.Count, "strike")} can determine them.";
        return new Fit
        {
            Observations = quotes.Quotes.Count,
            Parameters = parameters,
            FreeParameters = best.Point.Length,
            Warnings = report.VolatilityRmse > LargestGoodError
                ? [$"The smile itself is missed by {report.VolatilityRmse * 100:F2} volatility points rms. {advice}"]
                : [],
            Diagnostics = Json.ToElement(report),
        }.StoppedBy(best.Stop);
    }
}
