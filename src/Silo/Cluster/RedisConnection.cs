using CalGrid.Grains.Storage;
using CalGrid.Numerics;
using CalGrid.Silo.Settings;
using StackExchange.Redis;

namespace CalGrid.Silo.Cluster;

/// <summary>Reaches a cluster's Redis. Messages give its address, and never its connection string, which may hold a password.</summary>
internal static class RedisConnection
{
    private const int ReconnectMilliseconds = 500;

    /// <summary>Options for a connection that outlives a restart of Redis.</summary>
    public static ConfigurationOptions OptionsOf(HostSettings settings)
    {
        var options = Parse(settings.Redis);
        options.Password = settings.RedisPassword ?? options.Password;
        options.AbortOnConnectFail = false;
        options.ReconnectRetryPolicy = new LinearRetry(ReconnectMilliseconds);
        return options;
    }

    public static string AddressOf(HostSettings settings) =>
        string.Join(',', Parse(settings.Redis).EndPoints.Select(EndPointCollection.ToString));

    /// <exception cref="StoreUnavailableException">Redis does not answer, or refuses the password.</exception>
    public static async Task<ConnectionMultiplexer> OpenAsync(HostSettings settings)
    {
        // Failing fast concerns only the first connection; later ones are retried without end.
        var options = OptionsOf(settings);
        options.AbortOnConnectFail = true;
        options.ConnectRetry = 1;
        options.AllowAdmin = true;
        try
        {
            return await ConnectionMultiplexer.ConnectAsync(options);
        }
        catch (RedisConnectionException error)
        {
            var advice =
                error.FailureType == ConnectionFailureType.AuthenticationFailure
                || error.Message.Contains("auth", StringComparison.OrdinalIgnoreCase)
                    ? "It refused the password; set CALGRID_REDISPASSWORD."
                    : "For development, start one with: redis-server --appendonly yes";
            throw new StoreUnavailableException($"Cannot connect to Redis at {AddressOf(settings)}. {advice}");
        }
    }

    /// <summary>The ways in which this Redis could lose records.</summary>
    public static async Task<IReadOnlyList<string>> FindRisksAsync(IConnectionMultiplexer redis)
    {
        try
        {
            var facts = (await redis.GetServers()[0].InfoAsync())
                .SelectMany(section => section)
                .ToLookup(fact => fact.Key, fact => fact.Value);
            string?[] risks =
            [
                facts["aof_enabled"].Contains("0")
                    ? "its append-only file is off, so a restart loses recent work; set 'appendonly yes'"
                    : null,
                facts["maxmemory_policy"].Any(policy => policy != "noeviction")
                    ? "it may evict records; set 'maxmemory-policy noeviction'"
                    : null,
            ];
            return [.. risks.OfType<string>()];
        }
        catch (RedisException error)
        {
            return [$"its persistence could not be checked ({error.Message})"];
        }
    }

    private static ConfigurationOptions Parse(string? redis)
    {
        var invalid = new InputException(string.IsNullOrEmpty(redis)
            ? "A cluster needs its Redis: give --redis HOST:PORT, or set CALGRID_REDIS."
            : "The setting Redis must be HOST:PORT, or a StackExchange.Redis connection string. It is not shown, "
                + "as it may hold a password.");
        try
        {
            return redis is not null && !redis.Contains('@', StringComparison.Ordinal) && !redis.Contains("://", StringComparison.Ordinal)
                && ConfigurationOptions.Parse(redis) is { EndPoints.Count: > 0 } options
                ? options
                : throw invalid;
        }
        catch (ArgumentException)
        {
            throw invalid;
        }
    }
}
