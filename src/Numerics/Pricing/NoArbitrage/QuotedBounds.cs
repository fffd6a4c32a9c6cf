using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>Adds to prices the bounds that the quotes of their fit set in any model. The quotes move with the forward.</summary>
internal sealed class QuotedBounds(PricingInput input)
{
    // Calls are taken to be worthless from this many forwards, which is as good as never.
    private const double Top = 1e9;
    private const int MostQuotesADate = 30;
    private const int FillingNodes = 41;

    // An hour: a maturity that is typed with a few digits still meets its expiry.
    private const double SameDate = 1e-4;

    public static TimeSpan EstimateCost(PricingInput input) =>
        TimeSpan.FromSeconds(0.2 + input.Contracts.Sum(contract => contract.Exotic is null ? 2e-3 : 0.5));

    public Computation<IReadOnlyList<Valuation>> AddTo(IReadOnlyList<Valuation> valuations) => Computation
        .Shard(cancellation =>
        {
            var calls = Quotes(cancellation);
            var bounds = new CallBounds(calls, Top);
            return valuations.Zip(input.Contracts, (own, contract) => Bound(own, contract, calls, bounds, cancellation)).ToArray();
        })
        .Select<IReadOnlyList<Valuation>>(bounded => bounded);

    // Quotes that contradict each other bound nothing, so their spreads are first widened until they do not.
    private ForwardCall[] Quotes(CancellationToken cancellation)
    {
        var (quotes, curve) = (input.Fit!.Diagnostics.To<QuoteReport>().Quotes, new ForwardCurve(input.Fit.Spot!.Value, input.Fit.Curve!));
        static double? Known(double price) => double.IsNaN(price) ? null : price;
        var isAmerican = input.Fit.Diagnostics.To<QuoteReport>().HasEarlyExercise;
        List<ForwardCall> calls =
        [
            .. from row in isAmerican ? [] : quotes.Rows()
            let contract = new Contract(quotes.Strike[row], quotes.Maturity[row], quotes.Type[row])
            select ForwardCall.Of(
                new MarketQuote(
                    contract,
                    curve.At(contract.Maturity),
                    quotes.Market[row],
                    Known(quotes.Bid[row]),
                    Known(quotes.Ask[row]))),
        ];
        return calls.Count == 0 ? [] : RepairProgramme.WidenSpreads(calls, cancellation);
    }

    private Valuation Bound(Valuation valuation, Contract contract, ForwardCall[] calls, CallBounds bounds, CancellationToken cancellation)
    {
        double Snapped(double time) => calls.Select(call => call.Maturity).FirstOrDefault(own => Math.Abs(own - time) < SameDate, time);
        var (forward, maturity) = (input.Market.Forward(contract.Maturity), Snapped(contract.Maturity));
        var start = contract.Kind == ContractKind.ForwardStart ? contract.Exotic!.Dates!.Times[0] : 0;
        var strike = contract.Strike * (start > 0 ? input.Market.Forward(start) : 1) / forward;
        var found = calls.Length == 0 ? null : contract.Kind switch
        {
            ContractKind.European => bounds.Of(maturity, strike),
            ContractKind.ForwardStart when DateOf(calls, Snapped(start), 1) is { } first && DateOf(calls, maturity, 2) is { } second =>
                TwoDateBounds.Of(first, second, (x, y) => Math.Max(y - (strike * x), 0), cancellation),
            _ => null,
        };
        if (found is not var (lower, upper))
        {
            const string Scope = "Bounds are given from European quotes, for European options and for forward starts between two expiries.";
            return valuation with { Warning = $"{valuation.Warning} {Scope}".TrimStart() };
        }

        double Priced(double call) =>
            Math.Max(call - (contract.Type == OptionType.Put ? 1 - strike : 0), 0) * forward * input.Market.Discount(contract.Maturity);
        return valuation with { Details = (valuation.Details ?? new()) with { LowerBound = Priced(lower), UpperBound = Priced(upper) } };
    }

    // The nodes are the strikes and an even filling. Those of the second date reach further.
    private static QuotedDate? DateOf(ForwardCall[] calls, double maturity, int order)
    {
        var own = calls.Where(call => call.Maturity == maturity).OrderBy(call => call.Strike).ToList();
        if (own.Count == 0)
        {
            return null;
        }

        List<ForwardCall> used = [.. Thinning.Evenly(own, MostQuotesADate)];
        var filling = MathNet.Numerics.Generate.LinearSpaced(
            FillingNodes,
            Math.Min(own[0].Strike, 0.9) * 0.9,
            Math.Max(own[^1].Strike, 1.1) * 1.1);
        double[] ends = [0, .. new[] { 2.0, 5, 20, 100 }.Select(multiple => order * multiple * filling[^1])];
        return new QuotedDate([.. used.Select(call => call.Strike).Concat(filling).Concat(ends).Distinct().Order()], used);
    }
}
