using CalGrid.Grains;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;
using CalGrid.Silo.Settings;

namespace CalGrid.Client.Grids;

/// <summary>Opens each kind of grid. <c>say</c> tells the user of waits and warnings.</summary>
internal static class GridFactory
{
    // An embedded store that fails, as on a full disk, will not mend itself.
    private static readonly TimeSpan EmbeddedPatience = TimeSpan.FromSeconds(2);

    // Long enough for a whole cluster to restart.
    private static readonly TimeSpan ClusterPatience = TimeSpan.FromMinutes(10);

    public static DirectGrid Embedded(StoreFolder folder, GridOptions options, Action<string> say) =>
        new(new EmbeddedLink(folder, options, RequestFormat.Standard, say), RequestFormat.Standard, Waiting(say, EmbeddedPatience));

    public static DirectGrid Cluster(HostSettings settings, RequestFormat format, Action<string> say, CancellationToken cancellation)
    {
        var patience = Waiting(say, ClusterPatience);
        return new DirectGrid(new ClusterLink(settings, patience, cancellation), format, patience);
    }

    // Says what is wrong once in a while, and not at every try.
    private static Patience Waiting(Action<string> say, TimeSpan limit)
    {
        var quietUntil = DateTime.MinValue;
        return new Patience(
            error =>
            {
                if (DateTime.UtcNow >= quietUntil)
                {
                    quietUntil = DateTime.UtcNow.AddSeconds(10);
                    say($"warning: the grid is out of reach; trying again. {error.Message.Split('\n')[0]}");
                }
            },
            limit);
    }
}
