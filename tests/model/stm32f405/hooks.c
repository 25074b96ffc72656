/* The parts of the model that run for every instruction or poll, for which Python is too slow. */
#include <string.h>
#include <unicorn/unicorn.h>

enum { REMEMBERED = 4, REGISTERS = 16 };

/* A read whose value holds until Python is next called. */
struct poll {
    uint32_t address, size, value, repeats, registers[REGISTERS];
    uint64_t executed;
};

/* The fields before `polls` are mirrored in processor.py. */
struct shared {
    uint64_t executed, due;
    uint32_t must_stop, interrupt_waiting, flash_busy, stopped, is_steady, remembered;
    void (*catch_up)(void);
    uint32_t (*read)(uint32_t address, uint32_t size);
    void (*write)(uint32_t address, uint32_t size, uint32_t value);
    struct poll polls[REMEMBERED];
};

struct window {
    struct shared *shared;
    uint32_t base;
};

static uint32_t read_register(uc_engine *uc, int name) {
    uint32_t value = 0;
    uc_reg_read(uc, name, &value);
    return value;
}

static void before_instruction(uc_engine *uc, uint64_t address, uint32_t size, void *data) {
    struct shared *shared = data;
    if (shared->executed >= shared->due) {
        shared->remembered = 0;
        shared->catch_up();
    }
    if (shared->must_stop || (shared->flash_busy && address < 0x10000000) ||
        (shared->interrupt_waiting && !read_register(uc, UC_ARM_REG_PRIMASK))) {
        shared->stopped = 1;
        uc_emu_stop(uc);
    } else {
        shared->executed++;
    }
}

/* A loop that comes round with the same registers will go on so until something is due. */
static void skip_spinning(uc_engine *uc, struct shared *shared, struct poll *poll) {
    uint32_t registers[REGISTERS];
    for (int n = 0; n <= 12; n++) registers[n] = read_register(uc, UC_ARM_REG_R0 + n);
    registers[13] = read_register(uc, UC_ARM_REG_SP);
    registers[14] = read_register(uc, UC_ARM_REG_LR);
    registers[15] = read_register(uc, UC_ARM_REG_PC);

    uint64_t period = shared->executed - poll->executed;
    if (poll->repeats % 64 == 3 && period && shared->due > shared->executed &&
        !memcmp(registers, poll->registers, sizeof registers))
        shared->executed += (shared->due - shared->executed) / period * period;
    memcpy(poll->registers, registers, sizeof registers);
    poll->executed = shared->executed;
}

static uint64_t on_read(uc_engine *uc, uint64_t offset, unsigned size, void *data) {
    struct window *window = data;
    struct shared *shared = window->shared;
    uint32_t address = window->base + offset;
    for (struct poll *poll = shared->polls; poll < shared->polls + shared->remembered; poll++) {
        if (poll->address != address || poll->size != size) continue;
        if (++poll->repeats % 64 / 2 == 1) skip_spinning(uc, shared, poll);
        return poll->value;
    }
    uint32_t value = shared->read(address, size);
    if (!shared->is_steady || shared->remembered == REMEMBERED) shared->remembered = 0;
    if (shared->is_steady) shared->polls[shared->remembered++] = (struct poll){address, size, value};
    return value;
}

static void on_write(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value, void *data) {
    struct window *window = data;
    window->shared->remembered = 0;
    window->shared->write(window->base + offset, size, value);
}

size_t shared_size(void) { return sizeof(struct shared); }

int count_instructions(uc_engine *uc, struct shared *shared) {
    uc_hook hook;
    return uc_hook_add(uc, &hook, UC_HOOK_CODE, before_instruction, shared, 1, 0);
}

int map_window(uc_engine *uc, struct window *window, uint32_t size) {
    return uc_mmio_map(uc, window->base, size, on_read, window, on_write, window);
}
