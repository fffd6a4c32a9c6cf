using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using static CalGrid.Numerics.Models.Ctrw.CtrwSettings;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>The model with its parameters, and what is known of the running wait.</summary>
/// <param name="Sigma">The deviation of one trade's log return.</param>
internal sealed record RandomWalk(WaitLaw Waits, double Sigma, SettingValues Settings)
{
    // Counts less likely than this are skipped; the inversion itself is only good to 1e-9.
    private const double Negligible = 1e-15;

    public static RandomWalk Of(ModelInput input)
    {
        TradeModel.CheckSession(input);
        input.CheckAsFitted(Durations);
        var kind = KindOf(input);
        input.CheckOnly(NamesOf(kind), $"durations={Json.NameOf(kind)}");
        var shape = kind == WaitKind.Exponential ? 1 : input.Require(Shape);
        CheckShape(kind, shape);
        var settings = input.Settings;
        if ((settings.Find(Elapsed) is null) != (settings.Find(CtrwSettings.Trades) is null)
            || (settings.Find(Elapsed), settings.Find(Age)) is (not null, not null))
        {
            throw new InputException("Describe the running wait either by the setting 'age', or by both 'elapsed' and 'trades'.");
        }

        var ratio = settings.Get(BidAskBounce) == Bounce.Keep ? 1 : input.Fit?.Diagnostics.To<CtrwDiagnostics>().VarianceRatio
            ?? throw new InputException("bounce=remove needs a stored fit, whose trades show the bounce.");
        return new RandomWalk(
            WaitLaw.Of(kind, input.Require(Scale), shape), input.Require(CtrwSettings.Sigma) * Math.Sqrt(ratio), settings);
    }

    /// <summary>The ages that the running wait may have.</summary>
    public IReadOnlyList<PossibleAge> Ages() => Settings.Find(Elapsed) is { } elapsed
        ? TradeCountLaw.AgesGivenCount(Waits, elapsed, Settings.Get(CtrwSettings.Trades))
        : [new PossibleAge(Settings.Find(Age) ?? 0, 1)];

    /// <summary>Trades whose price is a martingale, since the model has no drift to estimate.</summary>
    public IEnumerable<Tick> Ticks(RandomStream random)
    {
        var remaining = random.NextDouble();
        var ages = Ages();
        var age = ages.Where(possible => (remaining -= possible.Probability) <= 0).DefaultIfEmpty(ages[^1]).First().Seconds;
        for (; ; age = 0)
        {
            yield return new Tick(Waits.Draw(random, age), Sigma * (random.NextNormal() - (Sigma / 2)));
        }
    }

    /// <summary>Eqs. 18 to 21: Black's price for each number of trades, weighted by its chance. The walk drives the forward.</summary>
    public Valuation Value(Contract contract, ForwardCurve market, IReadOnlyList<CountChance> counts)
    {
        var (maturity, sign, forward) = (contract.Maturity, contract.Sign, market.Forward(contract.Maturity));

        // Only time values are mixed. Call and put share them, and the small errors of the chances do not touch the intrinsic value.
        var outOfMoney = forward > contract.Strike ? -1 : 1;
        var (timeValue, bySecond, slope, curvature, bySigma, meanCount) = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
        for (var trades = 1; trades < counts.Count && Sigma > 0; trades++)
        {
            var (chance, deviation) = (counts[trades].Probability, Sigma * Math.Sqrt(trades));
            if (Math.Abs(chance) > Negligible)
            {
                var d1 = Black.D1(forward, contract.Strike, deviation);
                var value = Black.Undiscounted(outOfMoney, forward, contract.Strike, deviation);
                timeValue += chance * value;
                bySecond += counts[trades].Rate * value;
                slope += chance * outOfMoney * StandardNormal.Cumulative(outOfMoney * d1);
                curvature += chance * StandardNormal.Density(d1) / (forward * deviation);
                bySigma += chance * forward * StandardNormal.Density(d1) * Math.Sqrt(trades);
                meanCount += chance * trades;
            }
        }

        // Without a trade the payoff has a kink at the strike, where the slope is taken as the mean of both sides.
        slope += (sign == outOfMoney ? 0 : sign) + (forward == contract.Strike ? (Sigma > 0 ? counts[0].Probability : 1) / 2 : 0);
        var (discount, rate, growth) = (market.Discount(maturity), market.Rate(maturity), forward / market.Spot);
        var price = discount * (contract.Payoff(forward) + Math.Max(0, timeValue));
        var exposure = discount * slope * forward;
        return new Valuation
        {
            Price = price,
            Delta = exposure / market.Spot,
            Gamma = discount * curvature * growth * growth,
            Vega = meanCount > 0 ? discount * bySigma / Math.Sqrt(meanCount / maturity) : 0,
            Theta = (rate * price) - ((rate - market.Dividend(maturity)) * exposure) - (discount * bySecond * TradeModel.YearOf(Settings)),
            Rho = maturity * (exposure - price),
        };
    }
}
