using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The unconditional mixture of normals: experts without lags, drawn independently at each step.</summary>
/// <remarks>It has few local optima, but EM creeps towards them, so it takes fewer starts than the hidden Markov model.</remarks>
internal sealed class GaussianMixture() : ExpertsModel(defaultStarts: 24)
{
    private static readonly ParameterInfo Weight = Estimated("weight", "probability", "Share of each component.");
    private static readonly ParameterInfo Mu = Estimated("mu", "return per step", "Mean of each component.");
    private static readonly ParameterInfo Sigma = Estimated("sigma", "return per step", "Standard deviation of each component, largest first.");

    public override string Id => "mixture";

    public override string Summary => "Independent returns from a mixture of normals, fitted by multi-start EM";

    public override IReadOnlyList<Setting> Settings => [Experts, Starts, Iterations, Tolerance];

    public override IReadOnlyList<ParameterInfo> Parameters => [Weight, Mu, Sigma];

    public override IEnumerable<Table> Describe(Fit fit) => [EstimateTable(fit), .. base.Describe(fit)];

    protected override ExpertLayout LayoutOf(SettingValues settings) => new(settings.Get(Experts), Lags: 0, IsMixture: true);

    protected override Dictionary<string, ParameterValue> Write(ExpertParameters model) => new()
    {
        [Weight.Name] = model.Initial,
        [Mu.Name] = model.Intercepts,
        [Sigma.Name] = model.Noise,
    };

    protected override ExpertParameters Read(IReadOnlyDictionary<string, ParameterValue> parameters)
    {
        var weights = parameters[Weight.Name].ToVector();
        return new ExpertParameters(
            parameters[Mu.Name].ToVector(),
            [.. weights.Select(_ => Array.Empty<double>())],
            parameters[Sigma.Name].ToVector(),
            [.. weights.Select(_ => weights)],
            weights);
    }
}
