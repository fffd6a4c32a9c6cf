using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Simulation.Exotics;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// Weigend and Shi, "Predicting daily probability distributions of S&amp;P500 returns": regressing experts, of which
/// a hidden Markov chain picks one at each step. Equation numbers in this folder are theirs.
/// </summary>
internal sealed class HiddenMarkovExperts() : RegressingExperts(defaultTolerance: 1e-5), IPricingModel
{
    public override string Id => "hme";

    public override string Summary => "Hidden Markov experts: autoregressive regimes, fitted by multi-start EM";

    public override IReadOnlyList<Setting> Settings => [.. ExpertSettings.OfRegression, .. SearchSettings, .. MonteCarloSettings.All];

    public override IReadOnlyList<ParameterInfo> Parameters => [Sigma, Transition, .. ExpertParts];

    public IReadOnlyList<ContractKind> Contracts => [ContractKind.European, .. ExoticPaths.Kinds];

    public bool SimulatesEuropeans => true;

    public TimeSpan EstimateCost(PricingInput input) => Pricer(input).EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Price(PricingInput input) => Pricer(input).Plan();

    public IEnumerable<string> Warnings(PricingInput input) =>
        input.Fit is { } fit && IsAveraged(fit) ? ["Prices come from the winning start alone, not from the average over starts."] : [];

    protected override List<ExpertDesign> DesignsOf(SettingValues settings) => ExpertSettings.Grid(Chooser.Chain, settings);

    /// <summary>
    /// The regime-switching Esscher measure (Elliott, Chan and Siu, 2005). The chain and the noise levels keep their law, and
    /// each expert's mean becomes -sigma^2 / 2 over the forward, so lags, inputs and networks drop out.
    /// </summary>
    private IPriceBatch Pricer(PricingInput input)
    {
        var fit = StoredFit(ModelInput.Of(input), "priced");
        var (model, scale) = (ModelOf(fit), ReturnScale.Of(input.Settings));
        if (model.Nu.Length > 0)
        {
            throw new InputException(
                "With noise=t the expected price is infinite, so there is no martingale. Calibrate with noise=normal.");
        }

        var start = new RegimeState(StatesOf(fit)[0].RegimeProbabilities, []);
        RegimeProcess Create(double factor)
        {
            var noise = Array.ConvertAll(model.Noise, sigma => sigma * scale.Fraction * factor);
            double[] drifts = [.. noise.Select(sigma => -sigma * sigma / 2)];
            return new(new ExpertParameters(drifts, [.. noise.Select(_ => Array.Empty<double>())], noise, model.Transition, []), start, 1);
        }

        var variance = start.RegimeProbabilities.Zip(model.Noise, (chance, sigma) => chance * sigma * sigma).Sum();
        var volatility = scale.Fraction * Math.Sqrt(variance * scale.StepsPerYear);
        var paths = new PricingPaths((_, factor) => Create(factor), scale.StepsPerYear, scale.StepsPerYear, volatility);
        return paths.Batch(input);
    }
}
