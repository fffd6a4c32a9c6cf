using CalGrid.Grains.Storage;
using StackExchange.Redis;

namespace CalGrid.Silo.Cluster;

/// <summary>Records in Redis: a hash for each group, under <c>CLUSTER/records/GROUP</c>. Thread-safe.</summary>
internal sealed class RedisRecordStore(IDatabase redis, string cluster) : IRecordStore
{
    // WATCH would guard the whole hash, and so fail on a change to any other record of the group. An empty argument means no record.
    private const string CompareAndSet = """
        if (redis.call('HGET', KEYS[1], ARGV[1]) or '') ~= ARGV[2] then return 0 end
        if ARGV[3] == '' then redis.call('HDEL', KEYS[1], ARGV[1]) else redis.call('HSET', KEYS[1], ARGV[1], ARGV[3]) end
        return 1
        """;

    public Task<byte[]?> ReadAsync(string group, string key) => UseAsync(async () => (byte[]?)await redis.HashGetAsync(HashOf(group), key));

    public Task<string[]> ReadKeysAsync(string group) =>
        UseAsync(async () => Array.ConvertAll(await redis.HashKeysAsync(HashOf(group)), key => key.ToString()));

    public Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) =>
        UseAsync(async () =>
            (await redis.HashGetAllAsync(HashOf(group))).ToDictionary(entry => entry.Name.ToString(), entry => (byte[])entry.Value!));

    public Task WriteAsync(params RecordChange[] changes) => UseAsync(async () =>
    {
        if (changes is [var only])
        {
            return await ApplyAsync(redis, only);
        }

        var transaction = redis.CreateTransaction();
        var applied = Task.WhenAll([.. changes.Select(change => ApplyAsync(transaction, change))]);
        await transaction.ExecuteAsync();
        await applied;
        return true;
    });

    public Task<bool> TryWriteAsync(RecordChange change, byte[]? expected) => UseAsync(async () =>
        (bool)await redis.ScriptEvaluateAsync(CompareAndSet, [HashOf(change.Group)], [change.Key, expected ?? [], change.Value ?? []]));

    private static async Task<T> UseAsync<T>(Func<Task<T>> operation)
    {
        try
        {
            return await operation();
        }
        catch (Exception error) when (error is RedisException or RedisTimeoutException or TaskCanceledException)
        {
            throw new StoreUnavailableException($"Redis failed: {error.Message.Split(';')[0]}");
        }
    }

    private Task<bool> ApplyAsync(IDatabaseAsync target, RecordChange change) =>
        change.Key is null ? target.KeyDeleteAsync(HashOf(change.Group))
        : change.Value is null ? target.HashDeleteAsync(HashOf(change.Group), change.Key)
        : target.HashSetAsync(HashOf(change.Group), change.Key, change.Value);

    private RedisKey HashOf(string group) => $"{cluster}/records/{group}";
}
