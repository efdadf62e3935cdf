#include "common/base/secret.h"

#include "common/base/random.h"

#include <fcntl.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

/* Not getentropy, which each system declares in another header, and POSIX.1-2008 in none. */
static bool read_random(void *bytes, size_t size)
{
    int fd = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool whole = read(fd, bytes, size) == (ssize_t)size;
    close(fd);
    return whole;
}

void draw_secret(uint64_t *words, size_t count)
{
    if (read_random(words, count * sizeof *words))
        return;
    struct random random = random_start((uintptr_t)words ^ (uint64_t)clock(), (uint64_t)time(NULL));
    for (size_t i = 0; i < count; i++)
        words[i] = random_word(&random);
}
