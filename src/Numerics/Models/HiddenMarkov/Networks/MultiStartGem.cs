using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>The search for every design beyond normal autoregressions: gates, networks, t noise, inputs and subsets.</summary>
internal sealed class MultiStartGem(SearchTask task) : MultiStartSearch(task)
{
    private readonly NetworkLayout _layout = new(task.Design);
    private readonly Patterns _data = new(task);

    private ExpertDesign Design => _layout.Design;

    public override ExpertParameters ModelOf(double[] point) => ModelOf(point, Order(point));

    public override ExpertParameters? StandardErrors(double[] point)
    {
        var order = Order(point);
        return new NetworkInformation(CreateKernel(), _layout, point).StandardErrors(moved => ModelOf(moved, order));
    }

    protected override IEnumerable<(StartReport Report, double[] Point)> Climb(Block starts, CancellationToken cancellation)
    {
        var searches = Enumerable.Range(starts.First, starts.Count)
            .Select(start => new GemSearch(_layout, Task.Limits, _layout.Draw(new RandomStream(Task.Seed, start))))
            .ToList();
        LaneScheduler.Run(CreateKernel(), searches, cancellation);
        return searches.Select((search, index) => (Report(search, starts.First + index + 1), search.Best));
    }

    private INetworkKernel CreateKernel()
    {
        // A lane that is never used must still hold ordinary numbers.
        var kernel = INetworkKernel.Create(_layout, _data);
        for (var lane = 0; lane < kernel.Lanes; lane++)
        {
            kernel.Load(lane, new double[_layout.Length]);
        }

        return kernel;
    }

    private int[] Order(double[] point) =>
        [.. Enumerable.Range(0, Design.Experts).OrderByDescending(expert => point[_layout.Noise(expert)])];

    // Near 2 degrees of freedom a t expert can hide a narrow peak under a wide standard deviation.
    private double CoreWidth(double[] point, int expert) =>
        _layout.NoiseAt(point, expert) * (_layout.IsStudent ? Math.Sqrt(1 - (2 / _layout.NuAt(point, expert).Value)) : 1);

    private StartReport Report(GemSearch search, int start)
    {
        var (model, order) = (ModelOf(search.Best), Order(search.Best));
        var verdict = order.Index().Max(expert => SpuriousExperts.Judge(
            CoreWidth(search.Best, expert.Item),
            _data.Targets.Deviation,
            search.Occupancy[expert.Item] / Design.ParametersOf(expert.Item),
            Design.Chooser == Chooser.Chain ? model.Transition[expert.Index][expert.Index] : 0));
        var logLikelihood = search.LogLikelihood - (_data.Steps * Math.Log(_data.Targets.Scale));
        double[] occupancy = [.. order.Select(expert => search.Occupancy[expert])];
        return new StartReport(start, logLikelihood, search.Iterations, search.Stop!.Value, verdict, model.Noise, occupancy, null);
    }

    private ExpertParameters ModelOf(double[] point, int[] order)
    {
        var (centre, scale) = (_data.Targets.Centre, _data.Targets.Scale);
        double[] Scaled(double[] weights) => Array.ConvertAll(weights, weight => scale * weight);
        IEnumerable<double[]> Units(NetworkShape network) =>
            Enumerable.Range(0, network.Units).Select(unit => _data.ToRaw(point[network.Unit(unit)..network.Unit(unit + 1)]));
        var experts = Array.ConvertAll(order, expert => _layout.Experts[expert]);
        var linear = Array.ConvertAll(experts, network => Scaled(_data.ToRaw(point[network.Output(0)..network.FromUnits(0)])));
        var gate = Design.Chooser == Chooser.Gate ? _layout.Gate : null;
        double[][] transition = gate is null ? [.. order.Select(from => NextRegime(point, from, order))] : [];
        return new ExpertParameters(
            [.. linear.Select(row => centre + row[0])],
            [.. linear.Select(row => row[1..])],
            [.. order.Select(expert => scale * _layout.NoiseAt(point, expert))],
            transition,
            Design.Chooser == Chooser.Constant ? transition[0] : [.. order.Select(_ => 1.0 / order.Length)])
        {
            Inputs = Design.Inputs,
            Nu = _layout.IsStudent ? [.. order.Select(expert => _layout.NuAt(point, expert).Value)] : [],
            HiddenWeights = [.. experts.SelectMany(Units)],
            OutputWeights = Design.Hidden > 0 ? [.. experts.Select(network => Scaled(point[network.FromUnits(0)..network.End]))] : [],
            GateWeights = gate is null ? [] : [.. Units(gate)],
            GateOutputs = gate is null ? [] : [.. order.Select(expert => point[gate.Output(expert)..gate.Output(expert + 1)])],
        };
    }

    // The biases of a mixture lie where the first row of a chain's logits would.
    private double[] NextRegime(double[] point, int from, int[] order)
    {
        var row = new double[order.Length];
        _layout.TransitionsAt(point, Design.Chooser == Chooser.Chain ? from : 0, row);
        return [.. order.Select(to => row[to])];
    }
}
