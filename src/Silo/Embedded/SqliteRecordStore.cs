using CalGrid.Grains.Storage;
using Microsoft.Data.Sqlite;

namespace CalGrid.Silo.Embedded;

/// <summary>
/// Records in one SQLite table. With the write-ahead log, other processes can read while a job writes, a killed process loses
/// nothing that was written, and a power cut loses at most the last writes. Thread-safe.
/// </summary>
internal sealed class SqliteRecordStore : IRecordStore, IDisposable
{
    private const string Schema = """
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = NORMAL;
        CREATE TABLE IF NOT EXISTS records (grp TEXT NOT NULL, key TEXT NOT NULL, value BLOB NOT NULL, PRIMARY KEY (grp, key));
        """;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private readonly Lock _lock = new();
    private SqliteTransaction? _transaction;

    /// <param name="path">The database file, which is created if need be; or <c>:memory:</c>.</param>
    public SqliteRecordStore(string path)
    {
        _connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        try
        {
            _connection.Open();
            Command(Schema).ExecuteNonQuery();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Task<byte[]?> ReadAsync(string group, string key) => Use(() => Read(group, key));

    public Task<string[]> ReadKeysAsync(string group) =>
        Use(() => Rows(Command("SELECT key FROM records WHERE grp = $1", group), row => row.GetString(0)).ToArray());

    public Task<Dictionary<string, byte[]>> ReadGroupAsync(string group) =>
        Use(() =>
            Rows(Command("SELECT key, value FROM records WHERE grp = $1", group), row => (row.GetString(0), (byte[])row[1]))
                .ToDictionary());

    public Task WriteAsync(params RecordChange[] changes) => Use(() => Transact(() => true, changes));

    public Task<bool> TryWriteAsync(RecordChange change, byte[]? expected) => Use(() => Transact(
        () => Read(change.Group, change.Key!) is { } stored ? expected is not null && stored.SequenceEqual(expected) : expected is null,
        change));

    public void Dispose()
    {
        lock (_lock)
        {
            _connection.Dispose();
        }
    }

    private static IEnumerable<T> Rows<T>(SqliteCommand query, Func<SqliteDataReader, T> read)
    {
        using var rows = query.ExecuteReader();
        while (rows.Read())
        {
            yield return read(rows);
        }
    }

    private byte[]? Read(string group, string key) =>
        (byte[]?)Command("SELECT value FROM records WHERE grp = $1 AND key = $2", group, key).ExecuteScalar();

    private bool Transact(Func<bool> condition, params RecordChange[] changes)
    {
        using var transaction = _transaction = _connection.BeginTransaction();
        if (!condition())
        {
            return false;
        }

        foreach (var (group, key, value) in changes)
        {
            var command = key is null ? Command("DELETE FROM records WHERE grp = $1", group)
                : value is null ? Command("DELETE FROM records WHERE grp = $1 AND key = $2", group, key)
                : Command("INSERT OR REPLACE INTO records VALUES ($1, $2, $3)", group, key, value);
            command.ExecuteNonQuery();
        }

        transaction.Commit();
        return true;
    }

    private SqliteCommand Command(string sql, params object[] values)
    {
        if (!_commands.TryGetValue(sql, out var command))
        {
            command = _commands[sql] = new SqliteCommand(sql, _connection);
        }

        command.Transaction = _transaction;
        command.Parameters.Clear();
        foreach (var (index, value) in values.Index())
        {
            command.Parameters.AddWithValue($"${index + 1}", value);
        }

        return command;
    }

    private Task<T> Use<T>(Func<T> operation)
    {
        lock (_lock)
        {
            try
            {
                return Task.FromResult(operation());
            }
            catch (SqliteException error)
            {
                return Task.FromException<T>(new StoreUnavailableException($"The store {_connection.DataSource} failed: {error.Message}"));
            }
            finally
            {
                _transaction = null;
            }
        }
    }
}
