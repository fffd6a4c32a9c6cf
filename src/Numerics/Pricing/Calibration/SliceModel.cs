using System.Collections.ObjectModel;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Pricing.Calibration;

/// <summary>A quote model with a few parameters and a <see cref="SlicePricer"/>. It is fitted by least squares from many starts.</summary>
internal abstract class SliceModel : QuoteModel
{
    private const double LargestUsualVolatility = 5;

    protected sealed override IReadOnlyList<Setting> OwnSettings => [.. PricingSettings, Starts, QuoteObjective.Loss];

    /// <summary>The settings that shape a price.</summary>
    protected abstract IReadOnlyList<Setting> PricingSettings { get; }

    /// <summary>Enough starts to find the best of this model's local minima.</summary>
    protected abstract int StandardStarts { get; }

    private Setting<int> Starts => Setting.Integer("starts", StandardStarts, 1, 100_000, "Starting points of the least-squares search.");

    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, ContractKind.American, ContractKind.Digital];

    /// <summary>Parameters that keep these values unless others are given.</summary>
    protected virtual IReadOnlyDictionary<string, double> HeldByDefault => ReadOnlyDictionary<string, double>.Empty;

    public sealed override Func<Contract, Valuation?> PrepareQuickValue(PricingInput input)
    {
        const double LongestQuickSeconds = 2e-4;
        var pricer = PricerOf(input);
        return contract =>
        {
            var slice = new Slice(input.Market.At(contract.Maturity), [contract], [0]) { WithGreeks = true };
            var isQuick = (pricer.Refusal(slice) ?? pricer.Warning(slice)) is null
                && pricer.Cost(slice) is var cost && cost.Shared + cost.PerContract < LongestQuickSeconds;
            return isQuick ? SliceBatch.Finish(contract, default(OptionValue) + pricer.Value(slice, default)[0], input) : null;
        };
    }

    public override IEnumerable<string> Warnings(PricingInput input) =>
        PricerOf(input).Volatility is > LargestUsualVolatility and var yearly
            ? [$"These parameters give a volatility of {yearly * 100:G6}% a year. Volatilities are decimals: 0.2 is 20%."]
            : [];

    protected sealed override Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options)
    {
        var objective = QuoteObjective.Of(quotes, options.Settings, values => CreatePricer(values, options.Settings));
        var held = options with { Pinned = options.Pinned.UnionBy(HeldByDefault, entry => entry.Key).ToDictionary() };
        return new QuoteSearch(Parameters, Space(quotes, held), objective, held).Run(options.Settings.Get(Starts));
    }

    /// <param name="values">In the order of <see cref="Model.Parameters"/>.</param>
    protected abstract SlicePricer CreatePricer(double[] values, SettingValues settings);

    protected abstract QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options);

    protected override IPriceBatch Batch(PricingInput input)
    {
        var (pricer, isSloping) = (PricerOf(input), input.HasDiscountCurve && !input.Market.IsFlat());
        return SplitBatch.Of(
            input,
            contract => isSloping && contract is { Exercise: ExerciseStyle.American, Maturity: > 0 },
            part => new CurveShapeBatch(new SliceBatch(pricer, part), pricer.Volatility, part),
            part => SliceBatch.WithExotics(pricer, part, exotics => ExoticBatch(pricer, exotics)));
    }

    /// <summary>The engine for the exotic contracts other than digitals that the model declares.</summary>
    protected virtual IPriceBatch ExoticBatch(SlicePricer pricer, PricingInput input) => throw new NotSupportedException();

    protected virtual SlicePricer PricerOf(PricingInput input) =>
        CreatePricer(
            [
                .. Parameters.Select(parameter =>
                    !input.Parameters.ContainsKey(parameter.Name) && HeldByDefault.TryGetValue(parameter.Name, out var held)
                        ? held
                        : input.Require(parameter.Name)),
            ],
            input.Settings);
}
