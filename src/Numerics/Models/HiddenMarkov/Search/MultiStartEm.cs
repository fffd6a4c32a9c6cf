using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The search for normal autoregressive experts, whose M-step has a closed form.</summary>
internal sealed class MultiStartEm(SearchTask task) : MultiStartSearch(task)
{
    [ThreadStatic]
    private static (MultiStartEm Owner, IEmKernel Kernel) LastKernel;

    private readonly ExpertLayout _layout = task.Design.PlainLayout;
    private readonly ScaledSample _scaled = ScaledSample.Of(task.Sample.Training[(task.WarmUp - task.Design.Lags)..]);

    public override ExpertParameters ModelOf(double[] point) => ExpertParameters.Of(point, _layout, _scaled);

    public override ExpertParameters? StandardErrors(double[] point) =>
        new ObservedInformation(CreateKernel(), _layout, _scaled, point).StandardErrors();

    // Lanes idle while a shard's last starts finish, so a search that has shards to spare makes them up to three times as long.
    protected override int StartsPerLane(int starts) => base.StartsPerLane(starts) * Math.Clamp(starts / 1000, 1, 3);

    protected override IEnumerable<(StartReport Report, double[] Point)> Climb(Block starts, CancellationToken cancellation)
    {
        var searches = Enumerable.Range(starts.First, starts.Count)
            .Select(start => new EmSearch(_layout, Task.Limits, StartingPoints.Draw(_layout, new RandomStream(Task.Seed, start))))
            .ToList();
        LaneScheduler.Run(KernelOfThisThread(), searches, cancellation);
        return searches.Select((search, index) => Report(search, starts.First + index + 1));
    }

    private IEmKernel CreateKernel() => IEmKernel.Create(_layout, new LagProducts(_scaled.Values, _layout.Lags));

    // A kernel's buffers are large objects, and making them for every shard would set off full collections of the silo's heap.
    private IEmKernel KernelOfThisThread()
    {
        if (LastKernel.Owner != this)
        {
            LastKernel = (this, CreateKernel());
        }

        return LastKernel.Kernel;
    }

    private (StartReport Report, double[] Point) Report(EmSearch search, int start)
    {
        int[] order = [.. Enumerable.Range(0, _layout.Experts).OrderByDescending(expert => search.Best[_layout.Noise(expert)])];
        var point = Reorder(search.Best, order);
        var report = new StartReport(
            start,
            _scaled.Unscale(search.LogLikelihood, _layout),
            search.Iterations,
            search.Stop!.Value,
            SpuriousExperts.Judge(search.Best, search.Occupancy, _layout, _scaled.Deviation),
            ModelOf(point).Noise,
            [.. order.Select(expert => search.Occupancy[expert])],
            TestScore: null);
        return (report, point);
    }

    private double[] Reorder(double[] point, int[] order)
    {
        var sorted = new double[point.Length];
        foreach (var (place, expert) in order.Index())
        {
            Array.Copy(point, _layout.Coefficient(expert, 0), sorted, _layout.Coefficient(place, 0), _layout.Regressors);
            sorted[_layout.Noise(place)] = point[_layout.Noise(expert)];
            sorted[_layout.Initial(place)] = point[_layout.Initial(expert)];
            foreach (var (column, to) in order.Index())
            {
                sorted[_layout.Transition(place, column)] = point[_layout.Transition(expert, to)];
            }
        }

        return sorted;
    }
}
