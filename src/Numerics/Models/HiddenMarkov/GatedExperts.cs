using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// The paper's rival to hidden Markov experts (Weigend, Mangeas and Srivastava, 1995): the same experts, weighted by a softmax
/// network of past returns and their smoothed squares.
/// </summary>
/// <remarks>A network's likelihood has long flat ridges, along which a finer tolerance only moves weights that do not matter.</remarks>
internal sealed class GatedExperts() : RegressingExperts(defaultTolerance: 1e-3)
{
    private static readonly Setting<int> GateHidden = Setting.Integer("gate-hidden", 5, 1, 32, "Tanh units of the gate.");

    public override string Id => "gated-experts";

    public override string Summary => "Gated experts: autoregressive regimes under a softmax network, fitted by multi-start EM";

    public override IReadOnlyList<Setting> Settings => [.. ExpertSettings.OfRegression, GateHidden, .. SearchSettings];

    public override IReadOnlyList<ParameterInfo> Parameters => [Sigma, .. ExpertParts, GateWeights, GateOutputs];

    protected override List<ExpertDesign> DesignsOf(SettingValues settings) =>
        ExpertSettings.Grid(Chooser.Gate, settings).ConvertAll(design => design with { GateHidden = settings.Get(GateHidden) });
}
