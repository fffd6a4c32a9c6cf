using CalGrid.Grains;
using CalGrid.Numerics.Requests;
using CalGrid.Silo.Embedded;
using CalGrid.Silo.Settings;
using Microsoft.Extensions.Logging;

namespace CalGrid.Client.Grids;

/// <summary>Opens each kind of grid. <c>say</c> tells the user of waits and warnings.</summary>
internal static class GridFactory
{
    // An embedded store that fails, as on a full disk, will not mend itself.
    private static readonly TimeSpan EmbeddedPatience = TimeSpan.FromSeconds(2);

    /// <summary>How long a client waits out an outage: long enough for a whole cluster to restart.</summary>
    public static TimeSpan ClientPatience { get; } = TimeSpan.FromMinutes(10);

    public static DirectGrid Embedded(
        StoreFolder folder,
        GridOptions options,
        Action<string> say,
        Action<ILoggingBuilder>? serviceLog = null
    ) => new(new EmbeddedLink(folder, options, say, serviceLog), RequestFormat.Standard, Waiting(say, EmbeddedPatience));

    public static DirectGrid Cluster(
        HostSettings settings,
        RequestFormat format,
        TimeSpan limit,
        Action<string> say,
        CancellationToken cancellation)
    {
        var patience = Waiting(say, limit);
        return new DirectGrid(new ClusterLink(settings, patience, cancellation), format, patience);
    }

    public static HttpGrid Server(Uri url, string? apiKey, Action<string> say, CancellationToken cancellation) =>
        new(new ApiCaller(url, apiKey, Waiting(say, ClientPatience)), cancellation);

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
