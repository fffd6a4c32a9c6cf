using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The unconditional mixture of normals: experts without lags, drawn independently at each step.</summary>
/// <remarks>It has few local optima, but EM creeps towards them, so it takes fewer starts than the hidden Markov model.</remarks>
internal sealed class GaussianMixture() : ExpertsModel(defaultStarts: 24)
{
    private static readonly ParameterInfo Weight = Estimated("weight", "probability", "Share of each component.");
    private static readonly ParameterInfo Mu = Estimated("mu", "return per step", "Mean of each component.");

    public override string Id => "mixture";

    public override string Summary => "Independent returns from a mixture of normals, fitted by multi-start EM";

    public override IReadOnlyList<Setting> Settings => [ExpertSettings.Experts, ExpertSettings.Noise, .. SearchSettings];

    public override IReadOnlyList<ParameterInfo> Parameters => [Weight, Mu, Sigma, Nu];

    public override IEnumerable<Table> Describe(Fit fit) => [EstimateTable(fit), .. base.Describe(fit)];

    protected override List<ExpertDesign> DesignsOf(SettingValues settings) => ExpertSettings.Grid(Chooser.Constant, settings);

    protected override Dictionary<string, ParameterValue> Write(ExpertParameters model) =>
        Present((Weight, model.Initial), (Mu, model.Intercepts), (Sigma, model.Noise), (Nu, model.Nu));

    protected override ExpertParameters Read(IReadOnlyDictionary<string, ParameterValue> parameters)
    {
        var weights = parameters[Weight.Name].ToVector();
        return new ExpertParameters(
            parameters[Mu.Name].ToVector(),
            [.. weights.Select(_ => Array.Empty<double>())],
            parameters[Sigma.Name].ToVector(),
            [.. weights.Select(_ => weights)],
            weights)
        {
            Nu = parameters.GetValueOrDefault(Nu.Name)?.ToVector() ?? [],
        };
    }
}
