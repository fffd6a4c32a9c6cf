using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>
/// Chang, Chang and Tian's models, in which the price moves only when a trade arrives. Quotes fix the volatility
/// sigma1 * sqrt(intensity) well, so all starts lie near it, and differ in how they share it between size and intensity.
/// </summary>
internal abstract class SubordinatedModel : SliceModel, IJumpModel
{
    protected static readonly Setting<int> Steps = Setting.Integer("steps", 200, 1, 1_000_000, "Steps of the tree to each maturity.");

    protected static readonly ParameterInfo Sigma1 = new("sigma1", "a trade", "Volatility of one trade.") { Minimum = 0, Maximum = 10 };
    protected static readonly ParameterInfo Intensity = new("intensity", "trades a year", "Risk-adjusted rate of trades.") { Minimum = 0 };

    private const double LeastIntensity = 0.1;
    private const double LeastStartingIntensity = 2;

    public override IReadOnlyList<ParameterInfo> Parameters => [Sigma1, Intensity];

    /// <summary>Trades that arrive in continuous time, each of which leaves the mean of the price as it was.</summary>
    public (PathProcess Process, double Draws)? CreateJumps(PricingInput input, double maturity)
    {
        var (size, intensityAt) = (input.Require(Sigma1.Name), IntensityByLevel(input, maturity));
        var process = new PathByPath((seed, path) =>
        {
            var (random, logReturn) = (new PathRandom(seed, path), 0.0);
            double Wait() => -Math.Log(random.Uniform()) / intensityAt(size > 0 ? logReturn / size : 0);
            var due = Wait();
            return time =>
            {
                for (; due <= time; due += Wait())
                {
                    logReturn += DrawTrade(size, random);
                }

                return logReturn;
            };
        });
        return (process, maturity * intensityAt(0));
    }

    /// <summary>The trades a year, by the number of sigma1 that the log price has moved.</summary>
    protected virtual Func<double, double> IntensityByLevel(PricingInput input, double maturity)
    {
        var intensity = input.Require(Intensity.Name);
        return _ => intensity;
    }

    protected virtual double DrawTrade(double size, PathRandom random) => size * (random.Normal() - (size / 2));

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        var range = IntensityAxis(quotes, options.Settings);
        double[] StartAt(double[] uniform)
        {
            var least = Math.Min(LeastStartingIntensity, range.Upper / 2);
            var intensity = options.Pinned.GetValueOrDefault(Intensity.Name, least * Math.Pow(range.Upper / least, uniform[0]));
            return [volatility * (0.9 + (0.2 * uniform[1])) / Math.Sqrt(intensity), intensity];
        }

        return new QuoteSearchSpace([new(1e-5, 1), range], StartAt);
    }

    /// <summary>A tree holds at most one trade a step, at the longest maturity too.</summary>
    protected virtual SearchAxis IntensityAxis(QuoteSet quotes, SettingValues settings)
    {
        var most = settings.Get(Steps) / quotes.Quotes.Max(quote => quote.Contract.Maturity);
        return Intensities(most) with { UpperAdvice = "That is one trade a step at the longest maturity; raise it with --set steps=N." };
    }

    protected static SearchAxis Intensities(double most) => new(Math.Min(LeastIntensity, most / 2), most);
}
